"""The documents that are lists: findings, programme, order of levers and British columns."""

from collections.abc import Iterable
from html import escape

from line.locking.documents import Documents
from line.locking.notes import telephoned
from line.plan.locking_table import written
from post.phrases import phrase
from post.station.locks import POSITIONS, Lock, Need
from tui.cabin.plates import job
from tui.locking.markup import note, table, words

_MOST_FINDINGS = 200


class Tables:
    def __init__(self, documents: Documents) -> None:
        self._of = documents

    def findings(self) -> str:
        found = self._of.findings
        items = [words(said) for said in found.faults()]
        for place, together in enumerate(found.together):
            pulls = (
                self._lever(name) if pulled else f"{words(phrase('put back'))} {self._lever(name)}"
                for name, pulled in together.pulls
            )
            items[place] += f"<br>{words(phrase('The levers that do it:'))} {' → '.join(pulls)}"
        html = f"<h2>{words(phrase('Findings'))}</h2>"
        html += _listed(items, "faults") or f"<p>{words(phrase('No fault was found.'))}</p>"
        html += _listed([*map(words, telephoned(self._of))], "faults")
        if found.redundant:
            said = phrase("Redundant locks. Any one of them can go, and the frame works the same:")
            locks = [f"<code>{escape(written(lock))}</code>" for lock in found.redundant]
            html += f"<p>{words(said)}</p>{_listed(locks, 'columns')}"
        return html

    def programme(self) -> str:
        def position_of(lock: Lock) -> str:
            """Empty if it has a choice of levers in different positions."""
            first, *others = {need.position for need in lock.needs}
            return "" if others else first

        def needed(locks: Iterable[Lock], position: str) -> str:
            own = (lock for lock in locks if position_of(lock) == position)
            names = {self._along(need.lever for need in lock.needs) for lock in own}
            along = sorted(names, key=lambda each: [self._of.levers[name] for name in each])
            return ", ".join(map(self._any_of, along))

        rows = (
            (
                self._lever(name),
                *(needed(locks, position) for position in POSITIONS),
                self._choices(lock for lock in locks if not position_of(lock)),
            )
            for name, locks in self._of.programme.items()
        )
        headings = (
            phrase("Lever"),
            phrase("Needs normal"),
            phrase("Needs reversed"),
            phrase("Holds either way"),
            phrase("Needs one of"),
        )
        return table(phrase("Programme of locks"), headings, rows)

    def orders(self) -> str:
        rows = (
            (
                escape(route.name),
                escape(route.arm),
                escape(route.to),
                words(phrase("shunting")) if route.shunt else "",
                escape(route.line),
                escape(", ".join(slots)),
                escape(slot_for),
                self._levers(normal),
                " → ".join(map(self._lever, pulled)),
            )
            for route, normal, pulled, slots, slot_for in self._of.orders
        )
        headings = (
            phrase("Route to set"),
            phrase("From"),
            phrase("To"),
            phrase("Movement"),
            phrase("Needs the block of"),
            phrase("Needs the slot of"),
            phrase("Gives its slot to"),
            phrase("Keep normal"),
            phrase("Pull, in this order"),
        )
        html = table(phrase("Order of levers"), headings, rows)
        return html and html + note(phrase("Levers are put back in the opposite order."))

    def british(self) -> str:
        station = self._of.station

        def short(names: Iterable[str]) -> str:
            return self._levers(names, named=False)

        rows = (
            (
                self._lever(row.lever),
                words(job(station.levers[row.lever])) if station else "",
                ", ".join(self._any_of(names, named=False) for names in row.released_by),
                short(row.locks),
                short(row.both_ways),
                short(row.releases),
                self._choices(row.conditional),
            )
            for row in self._of.british
        )
        headings = (
            phrase("Lever"),
            phrase("What it works"),
            phrase("Released by"),
            phrase("Locks normal"),
            phrase("Locks both ways"),
            phrase("Releases"),
            phrase("Needs one of"),
        )
        return table(phrase("Locking table, in British columns"), headings, rows)

    def _lever(self, name: str, named: bool = True) -> str:
        """A bare frame's levers have neither numbers nor colours."""
        lever = self._of.levers[name]
        if not lever.job:
            return f'<span class="lever">{escape(name)}</span>'
        number = f'<b class="badge {lever.colour}">{lever.plate}</b>'
        return f'<span class="lever">{number} {escape(name)}</span>' if named else number

    def _levers(self, names: Iterable[str], named: bool = True) -> str:
        return ", ".join(self._lever(name, named) for name in self._along(names))

    def _along(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(names, key=self._of.levers.__getitem__))

    def _any_of(self, names: tuple[str, ...], named: bool = True) -> str:
        said = _either(self._lever(name, named) for name in names)
        return f"({said})" if names[1:] else said

    def _choices(self, locks: Iterable[Lock]) -> str:
        return "".join(f"<p>{_either(map(self._need, lock.needs))}</p>" for lock in locks)

    def _need(self, need: Need) -> str:
        position = {
            False: phrase("normal"),
            True: phrase("reversed"),
            None: phrase("either way"),
        }[need.reversed]
        return f"{self._lever(need.lever)} {words(position)}"


def _either(items: Iterable[str]) -> str:
    return f" <i>{words(phrase('or'))}</i> ".join(items)


def _listed(items: list[str], kind: str) -> str:
    if not items:
        return ""
    shown = "".join(f"<li>{item}</li>" for item in items[:_MOST_FINDINGS])
    first = phrase("The first {shown} of {all}.", shown=_MOST_FINDINGS, all=len(items))
    return f'<ul class="{kind}">{shown}</ul>' + note(first) * (len(items) > _MOST_FINDINGS)
