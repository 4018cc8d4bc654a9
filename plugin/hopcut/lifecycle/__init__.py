"""Build, refresh, drop, load and the worker: what joins the constructions to the store."""
