"""Trains in a network: each line runs its own part of a train, and a station the rest."""
