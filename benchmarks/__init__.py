"""Benchmarks. `python -m benchmarks DATA_FOLDER` runs them all and rewrites docs/performance.md."""
