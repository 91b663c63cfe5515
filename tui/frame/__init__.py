"""A lever frame with no tracks, on which a locking table is tried by hand."""
