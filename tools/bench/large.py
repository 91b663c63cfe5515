"""A generated station with a large frame: 160 levers with five loops a side, and 186 with six."""

from pathlib import Path


def large_station(folder: Path, loops: int = 6) -> Path:
    """Two main tracks with crossovers, and a ladder of platform tracks on each side."""
    tracks, links = [], []
    for side, main in (("A", "1"), ("B", "2")):
        own, before = [], main
        for step in range(1, loops + 1):
            name, left, right = f"{side}{step}", 500 + 80 * step, 2500 - 80 * step
            own.append(
                f'{{ name = "{name}", from = {left}, to = {right}, platform = [1300, 1700] }}'
            )
            links += [(before, left - 60, name, left), (name, right, before, right + 60)]
            before = name
        tracks.append(own)
    links += [("1", 200, "2", 260), ("2", 320, "1", 380), ("1", 2620, "2", 2680)]
    links += [("2", 2740, "1", 2800)]
    mains = [
        f'{{ name = "{name}", from = 0, to = 3000, left = "{left} west", right = "{right} east" }}'
        for name, left, right in (("1", "from", "to"), ("2", "to", "from"))
    ]
    joined = (
        f'{{ name = "{n}", from = ["{a}", {x}], to = ["{b}", {y}] }}'
        for n, (a, x, b, y) in enumerate(links, 11)
    )
    path = folder / "large.toml"
    path.write_text(f"""format = 2
name = "Large"
[[line]]
name = "west"
track = "double"
system = "bmu-coded"
post = [{{ name = "W", km = 0 }}, {{ name = "Centre", km = 5 }}]
[[line]]
name = "east"
track = "double"
system = "belgian-interlocked"
post = [{{ name = "Centre", km = 8 }}, {{ name = "E", km = 13 }}]
[[station]]
name = "Centre"
tracks = [{", ".join([*reversed(tracks[0]), *mains, *tracks[1]])}]
links = [{", ".join(joined)}]
""")
    return path
