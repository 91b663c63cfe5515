"""The platform graph of a station: as booked, as worked, and what more would fit in it."""
