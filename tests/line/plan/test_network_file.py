"""A network file that is wrong gets one message, with the place and the mend."""

import re
from pathlib import Path

import pytest
from msgspec.structs import replace

import tui.cli
from line.bundled import LINES
from line.plan.reader import load_plan, read_plan, with_link
from line.plan.writer import line_file
from post.words import BadInput
from tests.line.helpers import DATA

TEMPLATE = Path(tui.cli.__file__).with_name("network_template.toml").read_text("utf-8")
UNSIGNALLED = re.sub(r"(?s)\nsignals = \[.*?\n\]", "", TEMPLATE)
AWKWARD = {
    '"Central"': '"L\'Isle \\\\ <b>é #1 = [x]"',
    'west"': 'to the {west}"',
    '"hills"': '"from 12+400"',
    '"3"': '"' + "три " * 14 + '3"',
    '"5"': '"08:25"',
}


def changed(old, new, text=TEMPLATE):
    assert old in text
    return text.replace(old, new)


def awkward(text):
    for old, new in AWKWARD.items():
        text = changed(old, new, text)
    return text


def with_every_key():
    text = re.sub(r"(?m)^# (\w+ = )", r"\1", TEMPLATE)
    text = changed('"bmu-coded"', '"bmu-coded"\ncrocodile = "panel"\ncrocodile_distance = 10', text)
    text = changed("speed = 30", 'speed = 30, normal = "link"', text)
    return changed('at = 120, faces = "right"', 'at = 120, faces = "right", numbered = true', text)


NETWORKS = {
    **{name: plan for name in LINES.paths() if (plan := load_plan(name)).lines},
    **{f"data/{path.stem}": load_plan(path) for path in (DATA / "networks").glob("*.toml")},
}
TEXTS = {
    "template": TEMPLATE,
    "every key": with_every_key(),
    "awkward names": awkward(TEMPLATE),
    "placed signals": UNSIGNALLED,
    "placed signals with awkward names": awkward(UNSIGNALLED),
}


@pytest.mark.parametrize("link", ["local", "internet"])
@pytest.mark.parametrize("name", [*NETWORKS, *TEXTS])
def test_a_network_is_written_as_it_was_read(name, link):
    plan = with_link(NETWORKS.get(name) or read_plan(TEXTS[name]), link)
    again = read_plan(line_file(plan))
    assert again == replace(plan, trains=(), start=again.start)
    assert again.fingerprint == plan.fingerprint


def ladder(tracks):
    """Crossovers both ways between each pair of tracks, so that the routes multiply."""
    rows = [f'{{ name = "t{n}", from = 1, to = 9000 }},' for n in range(tracks)]
    names, links = [f"t{n}" for n in range(tracks)] + ["3"], []
    for n in range(190):
        pair = names[n % tracks : n % tracks + 2][:: 1 if n // tracks % 2 else -1]
        ends = f'from = ["{pair[0]}", {1400 + 38 * n}], to = ["{pair[1]}", {1430 + 38 * n}]'
        links.append(f'{{ name = "x{n}", {ends} }},')
    text = changed("tracks = [", "\n".join(["tracks = [", *rows]))
    text = changed('to = 1300, right = "hills"', 'to = 9000, right = "hills"', text)
    text = changed('"3", at = 1260', '"3", at = 8900', text)
    return changed("links = [", "\n".join(["links = [", *links]), text)


STATION = "station 1 (Central): "
LINK_5 = '  { name = "5", from = ["1", 340], to = ["3", 400] },\n'
WRONG = {
    "a track joins no such line": (
        changed('right = "hills"', 'right = "hils"'),
        f'{STATION}track 1 (3): right: unknown line "hils". Did you mean "hills"?',
    ),
    "a line joins no track": (
        changed(', right = "hills"', ""),
        f'{STATION}tracks: no track joins "hills". Give that as',
    ),
    "a double line has no way": (
        changed('"to east"', '"east"'),
        f'{STATION}track 2 (1): right: line east is double. Write "from east"',
    ),
    "a link to no track": (
        changed('to = ["3", 400]', 'to = ["seven", 400]'),
        f'{STATION}link 1 (5): to: unknown track "seven". Use 3, 1 or 2.',
    ),
    "a link past its track": (
        changed('to = ["3", 400]', 'to = ["3", 390]'),
        f"{STATION}link 1 (5): to: track 3 does not reach 390 m. Give 400 to 1300.",
    ),
    "a platform that no route reaches": (
        changed("tracks = [", 'tracks = [{ name = "9", from = 0, to = 99, platform = [9, 90] },'),
        f"{STATION}no route reaches the platform of track 9. Add a link",
    ),
    "a train with no way": (
        changed('"Westend"\ndeparts = "08:02"\nstops = ["Mill"]', '"Summit"\ndeparts = "08:02"'),
        "train 2 (202): train 202 has no way from Eastend to Summit. Add the links",
    ),
    "a call on the wrong track": (
        changed('track = "3", arrives', 'track = "2", arrives'),
        "train 1 (101): train 101 has no way by track 2 of Central. Check",
    ),
    "a station on no line": (
        changed('[[station]]\nname = "Central"', '[[station]]\nname = "Centre"'),
        "station 1 (Centre): no line ends here. Give its name",
    ),
    "a station in mid-line": (
        changed('[[station]]\nname = "Central"', '[[station]]\nname = "Mill"'),
        "station 1 (Mill): stands in the middle of line west. End that line",
    ),
    "single brackets": (
        changed("[[station]]", "[station]"),
        "begin each station with a line [[station]], in double brackets.",
    ),
    "a word for a list": (
        changed("platform = [500, 800]", 'platform = "long"'),
        f"{STATION}track 1 (3): platform: needs its two ends, such as [20, 320].",
    ),
    "a word for a table": (
        changed(LINK_5, '"5",'),
        f"{STATION}links: needs a list of tables, each in braces",
    ),
    "a list for a word": (
        changed('faces = "left"', 'faces = ["left"]'),
        f"{STATION}signal 4 (C): faces: needs one value",
    ),
    "an endless track": (
        changed("to = 1300", "to = 1e300"),
        f'{STATION}track 1 (3): to: "1e+300" will not do as a number here. Give',
    ),
    "too many links": (
        changed(LINK_5, LINK_5 * 5000),
        f"{STATION}links: has 5002, and 200 is the most. Split",
    ),
    "a name that leaves no room for its signals'": (
        changed('"3"', f'"{"x" * 60}"', UNSIGNALLED),
        f"{STATION}track {'x' * 60} has too long a name to give to its signals. Shorten it.",
    ),
    "too many routes": (ladder(3), f"{STATION}has over 400 routes. Add signals"),
    "too many lines": (TEMPLATE + "[[line]]\n" * 300, "there are 303 lines, and 250 is the most."),
    "the format of a line": (
        changed("format = 2", "format = 1"),
        "format: lines and stations belong to format 2. Write format = 2.",
    ),
    "a link of its own for one line": (
        changed('name = "east"', 'name = "east"\nlink = "internet"'),
        "line 2 (east): link: is for the whole network. Move it",
    ),
    "a format of its own for one line": (
        changed('name = "east"', 'name = "east"\nformat = 9'),
        "line 2 (east): format: is for the whole network. Move it",
    ),
}


@pytest.mark.parametrize("case", WRONG)
def test_what_is_wrong_is_told_with_its_place_and_its_mend(case):
    text, message = WRONG[case]
    with pytest.raises(BadInput) as refusal:
        read_plan(text)
    assert str(refusal.value).startswith(message)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ('"from west"', '"From  WEST"'),
        ('["1", 340]', '[1, "340 m"]'),
        ("from = 400,", 'from = "400 m",'),
        ("at = 120,", 'at = "120m",'),
        ("[500, 800]", "[800, 500]"),
        ('from = ["1", 340], to = ["3", 400]', 'to = ["1", 340], from = ["3", 400]'),
    ],
)
def test_other_spellings_give_the_same_network(old, new):
    assert read_plan(changed(old, new)) == read_plan(TEMPLATE)
