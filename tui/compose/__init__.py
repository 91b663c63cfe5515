"""A line in containers: its compose file, and the folder from which its image is built."""
