"""Graphs as arrays. Nothing here knows of Neo4j or of files."""
