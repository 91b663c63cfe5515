"""The page of `blocktel locking`, read back by a parser."""

from collections import Counter
from html.parser import HTMLParser

from msgspec.structs import replace

from line.locking.documents import documents_of
from line.plan.reader import load_plan
from post.station.locks import Lock, Locking, Need
from post.station.station import Station
from tests.tui.blots import words_left
from tools.bench.large import large_station
from tui.locking.markup import PAPER_WIDTH
from tui.locking.page import page

JUNCTION = load_plan("junction").stations[0]
ODD = '</style><script>&"'
PAPER_HEIGHT = 570


class Read(HTMLParser):
    def __init__(self, *documents):
        super().__init__()
        self.html, self.tags, self.texts, self.drawings = page(documents), [], [], {}
        self._signs = []
        self.feed(self.html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, given := dict(attrs)))
        if tag == "svg" and "aria-label" in given:
            self.drawings[given["aria-label"]] = self._signs = []
        elif tag == "use" and given["href"] != "#itself":
            self._signs.append((given["href"][1:], float(given["x"]), float(given["y"])))

    def handle_data(self, data):
        if self.tags and self.tags[-1][0] != "style":
            self.texts.append(data.strip())

    def signs(self, title):
        return [s for name, signs in self.drawings.items() if name.startswith(title) for s in signs]


def by_hand(plan, keep):
    return Station(replace(plan, locking=tuple(filter(keep, Station(plan).locks))))


def test_a_station_has_every_document_and_fetches_nothing():
    read = Read(documents_of(Station(JUNCTION)))
    assert {
        "Track plan",
        "No fault was found.",
        "Programme of locks",
        "Order of levers",
        "Locking table, in British columns",
        "Made by block-telegraph, a simulator. Never for real trains.",
        "clermont",
        "6-bolt",
    } <= set(read.texts)
    assert [shape for shape, _, _ in read.signs("Table of incompatibilities")] == ["by-points"] * 6
    defined = {f"#{given.get('id')}" for _, given in read.tags}
    assert all(given.get("href", "#itself") in defined for _, given in read.tags)
    assert not any("src" in given for _, given in read.tags) and "url(" not in read.html


def test_a_sign_is_in_the_column_of_the_lever_that_needs_and_its_reciprocal_is_opposite():
    read = Read(documents_of(Locking(["S", "a"], [Lock("S", (Need("a", True),))]), "frame"))
    (direct, x, y), (reciprocal, *opposite) = sorted(read.signs("Locking diagram"))
    assert (direct, reciprocal) == ("direct-reversed", "reciprocal-reversed")
    assert x < y and opposite == [y, x]
    assert set(read.drawings) == {"", "Locking diagram"} and "Order of levers" not in read.texts


def test_a_faulty_table_says_so_and_marks_the_routes():
    read = Read(documents_of(by_hand(JUNCTION, lambda lock: lock.lever != "N-creil")))
    assert {"This locking is faulty. See the findings.", "The levers that do it:"} < set(read.texts)
    assert "by-nothing" in {shape for shape, _, _ in read.signs("Table of incompatibilities")}


def test_a_large_station_is_cut_into_parts_that_fit_the_paper_and_lose_no_sign(tmp_path):
    documents = documents_of(Station(load_plan(large_station(tmp_path, loops=5)).stations[0]))
    read = Read(documents)
    assert "Track plan, part 2 of 2" in read.drawings
    assert Counter(shape for shape, _, _ in read.signs("Locking diagram, part")) == Counter(
        f"{cell.kind}-{cell.position}" for cell in documents.diagram.values()
    )
    assert len(read.signs("Table of incompat")) == 2 * len(documents.incompatibilities)
    for given in (given for _, given in read.tags if "aria-label" in given):
        assert float(given["width"]) <= PAPER_WIDTH and float(given["height"]) <= PAPER_HEIGHT


def test_names_stay_text():
    def odd(each, *fields):
        return replace(each, **{field: ODD + getattr(each, field) for field in fields})

    tracks = (replace(odd(each, "name"), right=odd(each.right, "line")) for each in JUNCTION.tracks)
    plan = replace(
        odd(JUNCTION, "name"),
        tracks=tuple(tracks),
        links=tuple(odd(each, "name", "left_track", "right_track") for each in JUNCTION.links),
        signals=tuple(odd(each, "name", "track") for each in JUNCTION.signals),
    )
    twice = [Lock(ODD, (Need(f"{ODD}a", True), Need(f"{ODD}b", False)))] * 2
    read = Read(
        documents_of(by_hand(plan, lambda lock: lock.lever != f"{ODD}N-creil")),
        documents_of(Locking([ODD, f"{ODD}a", f"{ODD}b"], twice), ODD),
    )
    assert "<script" not in read.html and read.html.count("</style>") == 1
    assert {ODD + name for name in ("", "Mouy", "3", "6", "H", "clermont")} <= set(read.texts)


def test_every_word_is_translated(in_blots):
    station = by_hand(JUNCTION, lambda lock: lock.lever != "N-creil")
    text = " ".join(Read(documents_of(station)).texts)
    assert words_left(text, {*station.levers, "Mouy", "creil", "beauvais", "clermont"}) == set()
