"""Questions by key, through the plugin, through plain Cypher or on arrays in the client."""
