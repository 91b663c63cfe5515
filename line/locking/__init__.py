"""The documents of a lever frame, and the checking of its locks."""
