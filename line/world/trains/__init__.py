"""Simulated trains on the track graph: the field that stands behind the posts."""
