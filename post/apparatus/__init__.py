"""A block instrument: its design as data, and that design at work."""
