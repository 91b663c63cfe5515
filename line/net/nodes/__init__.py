"""What each kind of process does with its messages. No input or output."""
