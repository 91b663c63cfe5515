"""The locking documents in a terminal."""

import sys
from collections.abc import Iterable, Iterator, Sequence

from rich.console import Console
from rich.text import Text

from line.locking.documents import Documents
from line.locking.notes import notes, telephoned
from line.locking.signs import SIGNS
from line.plan.locking_table import written
from post.phrases import Phrase, phrase, plural
from post.station.locks import Lock
from post.station.placing import warnings
from tui.cli.locking_layout import flowed, grid, hanging, padded, prose, strips, table
from tui.cli.terminal import say
from tui.language import tr

_WIDTH, _NARROWEST, _LONGEST_LABEL, _MOST_LISTED = 80, 40, 28, 20
# Black would be lost on a dark terminal.
_STYLES = {
    "blue": "bright_blue",
    "black": "bold",
    "red": "bright_red",
    "brown": "orange3",
    "white": "italic",
}
_POSITIONS = {
    "normal": phrase("normal"),
    "reversed": phrase("reversed"),
    "either": phrase("either way"),
}
_PARTED = {
    "points": (Text("│"), phrase("kept apart by points")),
    "lock": (Text("▒"), phrase("locked against each other")),
    "nothing": (Text("!", "bright_red bold reverse"), phrase("not kept apart")),
}


def show(documents: Sequence[Documents], parts: Sequence[str]) -> None:
    console = Console() if sys.stdout.isatty() else None
    width = max(console.width, _NARROWEST) if console else _WIDTH
    for place, each in enumerate(documents):
        # The cabins of one station have one plan between them.
        draws = not (place and each.station and each.station.cabin)
        rows = [Text()] * bool(place) + list(_Sheet(each, width, draws).rows(parts))
        for row in rows:
            row.rstrip()
        if console:
            for row in rows:
                console.print(row, soft_wrap=True)
        else:
            say("\n".join(row.plain for row in rows))


def _coloured(text: str, colour: str) -> Text:
    return Text(text, _STYLES.get(colour, colour))


class _Sheet:
    def __init__(self, documents: Documents, width: int, draws: bool) -> None:
        self._draws = draws
        self._documents, self._station, self._width = documents, documents.station, width
        self._names = {n: _coloured(n, lever.colour) for n, lever in documents.levers.items()}
        self._labels, self._heads = self._names, self._names
        # A bare frame's levers have no numbers but those that its table gives as names.
        if self._station:
            levers = documents.levers.values()
            digits = max((len(each.plate) for each in levers), default=0)
            self._heads = {each.name: _coloured(each.plate, each.colour) for each in levers}
            self._labels = {
                each.name: Text.assemble(
                    (f"{each.plate:>{digits}} ", "dim"), self._names[each.name]
                )
                for each in levers
            }

    def rows(self, parts: Sequence[str]) -> Iterator[Text]:
        sections = {
            "plan": (phrase("Track plan"), self._plan),
            "programme": (phrase("Programme of locks"), self._programme),
            "incompatibilities": (phrase("Table of incompatibilities"), self._incompatibilities),
            "diagram": (phrase("Locking diagram"), self._diagram),
            "british": (phrase("Locking table"), self._british),
            "order": (phrase("Order of levers"), self._order),
            "findings": (phrase("Findings"), self._findings),
        }
        yield from prose(self._title(), self._width, "", "bold")
        for said in notes(self._documents):
            yield from self._said(said, "dim")
        for title, content in map(sections.__getitem__, parts):
            if rows := list(content()):
                yield from (Text(), Text(tr(title), "bold underline"), *rows)

    def _title(self) -> str:
        documents = self._documents
        about = [plural("{count} lever", "{count} levers", documents.handles)]
        if self._station:
            about.append(plural("{count} route", "{count} routes", len(documents.orders)))
        by_hand, derived = phrase("locks written by hand"), phrase("locks derived from the plan")
        about.append(by_hand if documents.by_hand else derived)
        return tr(phrase("{where}: {what}", where=documents.name, what=", ".join(map(tr, about))))

    def _said(self, said: Phrase, style: str = "") -> Iterator[Text]:
        return prose(tr(said), self._width, style=style)

    def _indent(self, names: Iterable[str]) -> int:
        return 4 + min(_LONGEST_LABEL, max((self._labels[n].cell_len for n in names), default=0))

    def _plan(self) -> Iterator[Text]:
        if self._station and self._draws:
            from tui.station.drawing import as_text  # it loads Textual

            drawn = as_text(self._station, self._width - 2)
            for place, strip in enumerate(strips(drawn, self._width - 2)):
                if place:
                    yield from (Text(), *self._said(phrase("Further to the right:"), "dim"))
                yield from (Text(f"  {row}") for row in strip)
            for warning in warnings(self._station.first):
                yield from self._said(phrase("Warning: {what}", what=warning))

    def _any_of(self, choices: Iterable[Text]) -> Text:
        return Text(tr(phrase("{one} or {other}", one="", other=""))).join(choices)

    def _needs(self, lock: Lock) -> Text:
        return self._any_of(
            Text.assemble(self._names[need.lever], " ", tr(_POSITIONS[need.position]))
            for need in lock.needs
        )

    def _locks(self, name: str, locks: Iterable[Lock], indent: int) -> Iterator[Text]:
        needs = flowed(list(map(self._needs, locks)), self._width - indent)
        return hanging(Text("  ") + self._labels[name], indent, needs)

    def _programme(self) -> Iterator[Text]:
        programme = self._documents.programme
        yield from self._said(phrase("What each lever needs to be pulled, and then holds."), "dim")
        indent = self._indent(programme)
        for name, own in programme.items():
            yield from self._locks(name, own, indent)

    def _key(self, signs: Iterable[tuple[Text, Phrase]]) -> Iterator[Text]:
        entries = [Text.assemble(mark, " ", tr(meaning)) for mark, meaning in signs]
        widest = max((entry.cell_len for entry in entries), default=0)
        rows = flowed([padded(entry, widest + 1) for entry in entries], self._width - 1, "")
        return (Text("  ") + row for row in rows)

    def _incompatibilities(self) -> Iterator[Text]:
        if not self._station:
            return
        if not (pairs := self._documents.incompatibilities):
            yield from self._said(phrase("No two routes are incompatible."))
            return
        marks = {key: _PARTED[by][0] for a, b, by in pairs for key in ((a, b), (b, a))}
        routes = [name for name in self._labels if name in self._station.worked]
        labels, heads = ({n: each[n] for n in routes} for each in (self._labels, self._heads))
        yield from grid(labels, heads, marks, self._width)
        yield Text()
        used = {each.by for each in pairs}
        yield from self._key(sign for by, sign in _PARTED.items() if by in used)

    def _diagram(self) -> Iterator[Text]:
        documents = self._documents
        drawn = {sign: _coloured(sign.mark, sign.colour) for sign in SIGNS.values()}
        by_kind = {key: drawn[sign] for key, sign in SIGNS.items()}
        marks = {key: by_kind[c.kind, c.position] for key, c in documents.diagram.items()}
        yield from self._said(phrase("What the column's lever does to the row's."), "dim")
        yield from grid(self._labels, self._heads, marks, self._width)
        yield Text()
        used = {(cell.kind, cell.position) for cell in documents.diagram.values()}
        yield from self._key((by_kind[key], s.meaning) for key, s in SIGNS.items() if key in used)
        yield from self._conditional(documents.conditional)

    def _conditional(self, locks: Sequence[Lock]) -> Iterator[Text]:
        if locks:
            yield from (Text(), *self._said(phrase("Conditional locks:")))
        indent = self._indent(lock.lever for lock in locks)
        for lock in locks:
            yield from self._locks(lock.lever, [lock], indent)

    def _british(self) -> Iterator[Text]:
        def named(names: Iterable[str]) -> list[Text]:
            return [self._names[name] for name in names]

        headings = (
            *(phrase("Lever"), phrase("Released by"), phrase("Locks")),
            *(phrase("Locks both ways"), phrase("Releases")),
        )
        rows = [[[Text(tr(heading), "bold")] for heading in headings]]
        for row in self._documents.british:
            released_by = [self._any_of(named(each)) for each in row.released_by]
            columns = map(named, (row.locks, row.both_ways, row.releases))
            rows.append([[self._labels[row.lever]], released_by, *columns])
        yield from table(rows, self._width)
        yield from self._conditional(
            [c for row in self._documents.british for c in row.conditional]
        )

    def _order(self) -> Iterator[Text]:
        def named(names: Iterable[str]) -> list[Text]:
            return [self._names[name] for name in names]

        orders = {
            order.route.name: {
                tr(word): items
                for word, items in (
                    (phrase("shunting by"), [Text(order.route.shunt)] * bool(order.route.shunt)),
                    (phrase("slot from"), [*map(Text, order.slots)]),
                    (phrase("slot to"), [Text(order.slot_for)] * bool(order.slot_for)),
                    (phrase("keep normal"), named(order.normal)),
                    (phrase("pull in turn"), named(order.pulled)),
                )
                if items
            }
            for order in self._documents.orders
        }
        inner = 2 + max((len(word) for own in orders.values() for word in own), default=0)
        indent = self._indent(orders)
        for name, own in orders.items():
            rows: list[Text] = []
            for word, items in own.items():
                rows += hanging(
                    Text(word, "dim"), inner, flowed(items, self._width - indent - inner)
                )
            yield from hanging(Text("  ") + self._labels[name], indent, rows)

    def _findings(self) -> Iterator[Text]:
        findings = self._documents.findings
        faults = findings.faults()
        unsure = [] if findings.complete else [faults.pop()]
        grave = len(findings.together) + len(findings.dead) + len(findings.loose)
        for place, fault in enumerate(faults[:_MOST_LISTED]):
            yield from self._said(fault, "bright_red" if place < grave else "yellow")
            for found in findings.together[place : place + 1]:
                yield from self._pulls(found.pulls)
        yield from self._more(len(faults))
        for said in unsure:
            yield from self._said(said, "yellow")
        if not faults and not unsure:
            yield from self._said(phrase("Every lever can be pulled, and put back."), "green")
            if self._station and not self._documents.by_telephone:
                said = phrase("Two routes can be set together exactly if they are compatible.")
                yield from self._said(said, "green")
        for said in telephoned(self._documents):
            yield from self._said(said, "yellow")
        if findings.redundant:
            said = phrase("Redundant locks. Any one of them can go, but perhaps not two:")
            yield from self._said(said)
            for lock in findings.redundant[:_MOST_LISTED]:
                yield from prose(written(lock), self._width, "    ")
            yield from self._more(len(findings.redundant))
        elif findings.complete:
            yield from self._said(phrase("No lock is redundant."))

    def _pulls(self, pulls: Iterable[tuple[str, bool]]) -> Iterator[Text]:
        steps = (
            phrase("pull {lever}", lever=name) if pulled else phrase("restore {lever}", lever=name)
            for name, pulled in pulls
        )
        rows = flowed([Text(tr(step)) for step in steps], self._width - 4)
        return (Text("    ") + row for row in rows)

    def _more(self, count: int) -> Iterator[Text]:
        if count > _MOST_LISTED:
            said = phrase("And {more} more, which --json lists.", more=count - _MOST_LISTED)
            yield from self._said(said)
