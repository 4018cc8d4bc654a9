"""Writes users' own nodes and relationships."""
