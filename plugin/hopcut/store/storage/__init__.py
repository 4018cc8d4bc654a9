"""What an index keeps in Neo4j, and how it is read and written."""
