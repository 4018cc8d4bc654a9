"""A local Neo4j: fetch it, start it, stop it. And the jar that goes into any server."""
