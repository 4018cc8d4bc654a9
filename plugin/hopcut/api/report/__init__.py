"""`hopcut report`: one self-contained HTML page about an index."""
