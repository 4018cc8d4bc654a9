"""Streaming parsers for the syntaxes that several formats share."""
