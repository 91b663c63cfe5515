"""A script: prints a workbook's sheets as JSON. `python unpack.py MOST_CELLS < FILE`

It has a process of its own because the library ends the process when a damaged or sparse sheet
asks for more memory than there is.
"""

import datetime
import io
import json
import re
import sys
from contextlib import suppress

_MOST_MEMORY = 400_000_000


def _cell(value: object) -> str | float:
    """Times become text, so that they are not taken for numbers."""
    # OpenDocument's times of 24 hours or more come as they are stored.
    if isinstance(value, str) and (found := re.fullmatch(r"PT(\d+)H(\d+)M(\d+)[.\d]*S", value)):
        return "{}:{:0>2}:{:0>2}".format(*found.groups())
    if isinstance(value, datetime.datetime):
        value = value.time()
    if isinstance(value, datetime.time):
        value = datetime.timedelta(
            hours=value.hour,
            minutes=value.minute,
            seconds=value.second,
            microseconds=value.microsecond,
        )
    if isinstance(value, datetime.date) and value.year <= 1904:
        value = datetime.timedelta()  # 24:00, which a spreadsheet keeps as its first day
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return float(str(value)) if is_number else str(value)[:200]


def main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    from python_calamine import CalamineWorkbook

    book, room = (
        CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())),
        int(sys.argv[1]),
    )
    sheets: dict[str, list[list[str | float]] | None] = {}
    for name in book.sheet_names:
        sheet = book.get_sheet_by_name(name)
        rows, columns = sheet.end or (0, 0)
        sheets[name] = None
        if (cells := (rows + 1) * (columns + 1)) <= room:
            room -= cells
            sheets[name] = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    json.dump(sheets, sys.stdout)


if __name__ == "__main__":
    main()
