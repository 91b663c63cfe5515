"""Draws a platform graph: in the terminal, as SVG, and as a page to print."""
