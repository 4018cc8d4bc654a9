"""The constructions, on arrays only. Each has `build(graph, job)` and a forecast of its size."""
