"""Joins a running line to buttons, lamps and model railways. Never for real trains."""
