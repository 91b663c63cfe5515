"""A single line whose timetable has halts, a crossing, a formation and a train that turns round."""

LINE = """
name = "vale"
track = "single"
system = "bmu-coded"
start = "08:00"
post = [
  { name = "A", km = 0 },
  { name = "B", km = 8, kind = "station" },
  { name = "C", km = 15, kind = "station" },
  { name = "D", km = 25 },
]
halt = [{ name = "<i>Holt", km = 4 }, { name = "Ings", km = 20 }]

[[train]]
number = "1"
from = "A"
to = "D"
departs = "08:00"
forms = "4"
calls = [
  { at = "<i>Holt", arrives = "08:05", departs = "08:05" },
  { at = "B", arrives = "08:10", departs = "08:11" },
  { at = "C", arrives = "08:18", departs = "08:21" },
  { at = "Ings", arrives = "08:26", departs = "08:27" },
  { at = "D", arrives = "08:33" },
]

[[train]]
number = "2"
from = "D"
to = "A"
departs = "08:08"
calls = [{ at = "C", arrives = "08:19", departs = "08:20" }, { at = "A", arrives = "08:35" }]

[[train]]
number = "4"
from = "D"
to = "D"
departs = "08:40"
calls = [{ at = "C", arrives = "08:50", departs = "09:00" }, { at = "D", arrives = "09:10" }]
"""
