"""The parts of a cabin's panel: its model, its frame, its menus and its instruments."""
