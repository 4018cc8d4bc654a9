"""The demo, the doctor and the export: users of the API."""
