"""Drawing a station from its plan, for a screen or as plain text."""
