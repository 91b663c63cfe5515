"""Messages, their frames, and the checks of their order and age. No input or output."""
