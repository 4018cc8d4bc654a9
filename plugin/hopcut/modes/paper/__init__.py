"""The constructions of Shimon Kogan and Merav Parter, one a file, with their building blocks.

The paper is "Õ(1)-Depth Parallel Reachability Faster than Transitive Closure". Numbered comments
are the steps of its pseudocode, and docs/algorithms.md lists where the code departs from it.
"""
