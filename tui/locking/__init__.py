"""The documents of a lever frame as one HTML page, in sheets that fit the paper."""
