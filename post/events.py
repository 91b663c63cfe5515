"""All that can happen at a post."""
