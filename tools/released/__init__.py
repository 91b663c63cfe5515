"""Checks today's code against the first release, which is taken from git's history."""
