"""Times `blocktel import` on a generated feed of a million stop times, and takes its peak memory.

python -m tools.import_bench [ROUTES [OPTION...]]

Its 50,000 trips call at 20 stations each, and are shared among ROUTES, which is 500 by default. The
options are passed on. Linux only.
"""

import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

TRIPS, CALLS = 50_000, 20


def tables(routes: int) -> dict[str, Iterator[str]]:
    """By "name:header". A hundred trips run on each route and day."""
    trips, days = range(TRIPS), TRIPS // routes // 100

    def times(trip: int) -> Iterator[str]:
        turn = trip // routes % 100
        for call in range(CALLS):
            hour, minute = divmod(300 + 10 * turn + 5 * call, 60)
            stop = f"{trip % routes}-{CALLS - 1 - call if turn % 2 else call}"
            yield f"trip-{trip},{hour:02}:{minute:02}:00,{hour:02}:{minute:02}:30,{stop},{call}"

    return {
        "routes:route_id,route_short_name,route_type": (f"{n},R{n},2" for n in range(routes)),
        "calendar_dates:service_id,date,exception_type": (
            f"{day},{2024 + day}0102,1" for day in range(days)
        ),
        "stops:stop_id,stop_name,stop_lat,stop_lon": (
            f"{n}-{call},Station {n}-{call},{45 + call / 25},{n / 100}"
            for n in range(routes)
            for call in range(CALLS)
        ),
        "trips:route_id,service_id,trip_id": (
            f"{trip % routes},{trip // routes // 100},trip-{trip}" for trip in trips
        ),
        "stop_times:trip_id,arrival_time,departure_time,stop_id,stop_sequence": (
            row for trip in trips for row in times(trip)
        ),
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        feed = Path(folder, "feed.zip")
        with zipfile.ZipFile(feed, "w", zipfile.ZIP_DEFLATED) as archive:
            for title, rows in tables(int(sys.argv[1]) if sys.argv[1:] else 500).items():
                name, header = title.split(":")
                with archive.open(f"{name}.txt", "w") as member:
                    member.write(f"{header}\n".encode())
                    member.writelines(f"{row}\n".encode() for row in rows)
        command = [sys.executable, "-m", "tui", "import", str(feed), "--route", "R0"]
        command += ["--date", "2024-01-02", "--out", f"{folder}/line.toml", *sys.argv[2:]]
        began, before = time.monotonic(), resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    used = usage.ru_utime + usage.ru_stime - before.ru_utime - before.ru_stime
    print(
        f"{time.monotonic() - began:.1f} s, {used:.1f} s of processor, "
        f"at most {usage.ru_maxrss * 1024 / 1e6:.0f} MB"
    )


if __name__ == "__main__":
    main()
