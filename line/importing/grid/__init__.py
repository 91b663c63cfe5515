"""Reading a timetable grid, from CSV or a workbook."""
