"""The one door to Neo4j: the catalog, extraction, write-back, loading and all Cypher text."""
