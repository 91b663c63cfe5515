"""From a real timetable to a line file. `feed` and `grid` read; the rest makes the line."""
