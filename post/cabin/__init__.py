"""A station's cabin: a lever frame, and a block instrument and a telephone for each line."""
