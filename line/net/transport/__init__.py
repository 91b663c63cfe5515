"""Reaching a broker, and driving a node over it in real time."""
