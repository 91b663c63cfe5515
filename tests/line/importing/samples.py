"""Small feeds, grids and workbooks for the importer's tests."""

import zipfile
from xml.sax.saxutils import escape

from line.importing.importer import import_timetable
from line.importing.sources import Choice
from post.views import clock_text

WEEK = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
# A to E lie due north, 0.1 degree or 11.119 km apart. X and Y are a branch to the east.
STOPS = {n: (45 + i / 10, 3) for i, n in enumerate("ABCDE")} | {"X": (45.1, 3.3), "Y": (45.1, 3.5)}


def feed_files(trips, /, **changed):
    """`trips` is {id: "A 08:00, B 08:10 08:11"}. A file that is changed to None is left out."""
    times = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence"]
    for trip, calls in trips.items():
        for number, call in enumerate(calls.split(", ")):
            stop, *at = call.split()
            at = [f"{each}:00" for each in at] or [""]
            times.append(f"{trip},{at[0]},{at[-1]},{stop},{number}")
    files = {
        "routes": "route_id,route_short_name,route_long_name,route_type\nr,R1,Valley,2",
        "stops": "stop_id,stop_name,stop_lat,stop_lon\n"
        + "\n".join(f"{n},{n},{north},{east}" for n, (north, east) in STOPS.items()),
        "trips": "route_id,service_id,trip_id\n" + "\n".join(f"r,s,{trip}" for trip in trips),
        "calendar": f"service_id,{WEEK},start_date,end_date\ns,1,1,1,1,1,0,0,20240101,20240131",
        "stop_times": "\n".join(times),
    }
    return {f"{name}.txt": text + "\n" for name, text in (files | changed).items() if text}


def zipped(path, files, within=""):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(within + name, text)
    return path


def xlsx(path, **sheets):
    """Each sheet is {address: value}. A value in a tuple is a number that is shown as a time."""
    main = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'

    def cell(at, value):
        if isinstance(value, str):
            return f'<c r="{at}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        style, number = (1, *value) if isinstance(value, tuple) else (0, value)
        return f'<c r="{at}" s="{style}"><v>{number}</v></c>'

    files = {
        "[Content_Types].xml": "<Types/>",
        "_rels/.rels": f'{links}<Relationship Id="w" Type="{kinds}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>',
        "xl/styles.xml": f'<styleSheet {main}><cellXfs><xf numFmtId="0"/><xf numFmtId="20"/>'
        "</cellXfs></styleSheet>",
        "xl/workbook.xml": f'<workbook {main} xmlns:r="{kinds}"><sheets>'
        + "".join(f'<sheet name="{name}" sheetId="1" r:id="{name}"/>' for name in sheets)
        + "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": links
        + "".join(
            f'<Relationship Id="{name}" Type="{kinds}/worksheet" Target="worksheets/{name}.xml"/>'
            for name in sheets
        )
        + "</Relationships>",
    }
    for name, cells in sheets.items():
        rows = "".join(f"<row>{cell(at, value)}</row>" for at, value in cells.items())
        files[f"xl/worksheets/{name}.xml"] = (
            f"<worksheet {main}><sheetData>{rows}</sheetData></worksheet>"
        )
    return zipped(path, files)


def addressed(*rows):
    return {
        f"{'ABCDEFG'[column]}{number}": value
        for number, row in enumerate(rows, 1)
        for column, value in enumerate(row)
    }


class Result:
    def __init__(self, path, track="double", trial=False, **choice):
        self.text, self.plan, notes = import_timetable(path, Choice(**choice), track, trial=trial)
        self.guessed, self.left_out, self.timing = (
            " ".join(map(str, each)) for each in (notes.guessed, notes.left_out, notes.timing)
        )
        self.kms = {post.name: post.km for post in self.plan.posts}
        self.trains = {train.number: _spelt(train) for train in self.plan.trains}


def from_feed(folder, trips, files=None, **options):
    return Result(zipped(folder / "feed.zip", feed_files(trips, **(files or {}))), **options)


def from_grid(folder, text, **options):
    (folder / "grid.csv").write_text(text, "utf-8")
    return Result(folder / "grid.csv", **options)


def _spelt(train):
    """As `feed_files` takes it."""
    calls = [(train.origin, train.departs), *((c.at, c.arrives, c.departs) for c in train.calls)]
    return ", ".join(
        " ".join([at, *dict.fromkeys(clock_text(t)[:5] for t in times if t is not None)])
        for at, *times in calls
    )
