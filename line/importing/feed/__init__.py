"""Reading one route of a GTFS feed, for one day."""
