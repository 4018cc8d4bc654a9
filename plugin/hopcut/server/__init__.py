"""A local Neo4j: fetch it, start it, stop it. And the plugin that goes into any server."""
