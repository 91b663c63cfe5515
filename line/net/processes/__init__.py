"""Starting, watching and ending the line, its posts and the embedded broker."""
