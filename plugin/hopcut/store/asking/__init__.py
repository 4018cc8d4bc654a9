"""Questions by key, through the jar or through plain Cypher."""
