"""What a signaller knows, writes and decides, whether a person or a robot."""
