"""The track as a graph, and how a line file compiles into it."""
