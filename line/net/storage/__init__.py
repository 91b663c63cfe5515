"""What a process keeps on disk."""
