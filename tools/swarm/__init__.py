"""The swarm test: random lines, worked by robots, with a random subset of every feature."""
