"""The API with no database: construct, verify and estimate on sparse matrices."""
