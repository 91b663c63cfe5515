"""The report's page. It has no script, and fetches nothing."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path

from line.plan.model import Plan
from line.platforms.worked import worked_graph
from line.record.recording import Recording
from line.sentences import identified
from line.trace import Exchange, spelt
from post.events import HEARD
from post.phrases import phrase, plural, term
from post.systems import SYSTEMS
from post.views import Event, clock_text
from tui.book_tables import tables_of
from tui.command_sender import sentence
from tui.language import alarm, language, tr
from tui.platforms.svg import graph_html
from tui.report.facts import Facts, gather, is_repair
from tui.report.graph import Graph, sheets
from tui.report.lateness import debriefs, lateness_table, minutes
from tui.report.losses import Working, workings
from tui.report.markup import section, table

_STYLE = Path(__file__).with_name("style.css")
_LEGEND = (
    ("d1", "━", phrase("Direction {direction}", direction=1)),
    ("d2", "╍", phrase("Direction {direction}", direction=2)),
    ("fault", "▲", phrase("fault")),
    ("fault", "✓", phrase("repair")),
    ("hazard", "!", phrase("hazard")),
)
_BOOKED = ("booked", "─", phrase("as booked"))


def page(recording: Recording, file: str = "FILE") -> str:
    """`file` is the recording's name, for the commands that open its replay."""
    plan, facts, trains = recording.plan, gather(recording), workings(recording)
    events, name = facts.events, escape(plan.name)
    period = f"{clock_text(facts.start)} – {clock_text(facts.end)}"
    kinds = ("breach", "overrun", "refusal", "notice")
    irregular = sorted((event for kind in kinds for event in events[kind]), key=_when)
    names = plan.names
    spoken = [each for each in events["telephone"] if identified(each, names).id not in HEARD]
    marks = (*_LEGEND[:2], *[_BOOKED] * bool(facts.booked), *_LEGEND[2:])
    legend = " ".join(
        f'<span class="{kind}">{mark} {tr(what)}</span>' for kind, mark, what in marks
    )
    footer = phrase("Made by block-telegraph, a simulator. Never for real trains.")
    about = f"{_kind_of(plan)} · {period}"
    body = (
        f"<header><h1>{name}</h1><p>{about}</p></header>",
        _verdict(facts, names, trains),
        *debriefs(recording, facts, trains, file),
        *_graphs(plan, facts, trains, f'<p class="legend">{legend}</p>'),
        lateness_table(trains),
        *_platforms(recording),
        _events(term("Faults and repairs"), events["fault"], names),
        _events(term("Refusals and breaches"), irregular, names),
        _table(
            term("Exchanges between posts"),
            (
                term("Time"),
                term("From"),
                term("To"),
                term("Sent"),
                term("Received"),
                term("The receiver made of it"),
            ),
            map(_exchange, facts.exchanges),
        ),
        _events(term("By telephone and bell"), spoken, names),
        *_books(facts),
        f"<footer>{tr(footer)}</footer>",
    )
    return (
        f'<!doctype html>\n<html lang="{language()}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{name}</title><style>{_STYLE.read_text('utf-8')}</style>\n"
        + "\n".join(body)
        + "\n</html>\n"
    )


def _kind_of(plan: Plan) -> str:
    if plan.lines:
        return tr(
            plural("A network of {count} line", "A network of {count} lines", len(plan.lines))
        )
    track = phrase("single track") if plan.single else phrase("double track")
    return f"{tr(SYSTEMS[plan.system].title)} · {tr(track)}"


def _graphs(plan: Plan, facts: Facts, trains: list[Working], legend: str) -> Iterator[str]:
    late = {each.number: minutes(each.late or 0) for each in trains}
    for line in plan.lines or [plan]:
        title = phrase("Trains on line {line}", line=line.name) if plan.lines else phrase("Trains")
        about = f'<p class="legend">{_kind_of(line)}</p>' * bool(plan.lines)
        graphs = (Graph(plan, line, facts, sheet, late) for sheet in sheets(plan, line, facts))
        figures = "".join(f"<figure>{graph.svg()}</figure>" for graph in graphs)
        yield section(tr(title), about + legend + figures)


def _platforms(recording: Recording) -> Iterator[str]:
    for station in recording.plan.stations:
        graph = worked_graph(recording.plan, station.name, (m.what for m in recording.moments))
        title = phrase("Platforms of {station}, as worked", station=station.name)
        yield section(tr(title), graph_html(graph))


def _books(facts: Facts) -> Iterator[str]:
    for cabin, entries in facts.books.items():
        for title, headings, rows in tables_of(list(entries.values())):
            yield section(
                tr(phrase("{where}: {what}", where=cabin, what=title)), table(headings, rows)
            )


def _when(event: Event) -> float:
    return event.time


def _verdict(facts: Facts, names: Sequence[str], trains: list[Working]) -> str:
    trips = [trip for trip in facts.trips if trip.is_a_train]
    timed = [minutes(each.late) for each in trains if each.late is not None]
    faults = sum(not is_repair(event, names) for event in facts.events["fault"])
    counts = (
        (
            f"{sum(trip.arrived for trip in trips)} / {len(trips)}",
            term("Trains arrived"),
        ),
        *[(f"{timed.count(0)} / {len(timed)}", term("On time"))] * bool(timed),
        (len(facts.exchanges), term("Exchanges")),
        (faults, term("Faults")),
        (len(facts.hazards), term("Hazards")),
    )
    figures = "".join(f"<li>{tr(what)} <b>{count}</b></li>" for count, what in counts)
    alarms = "".join(
        f'<p class="alarm"><b>{alarm(clock_text(each.time))}</b> '
        f"{escape(sentence(tr(each, names)))}</p>"
        for each, _ in facts.hazards[:50]
    )
    return f'{alarms}<ul class="figures">{figures}</ul>'


def _exchange(exchange: Exchange) -> Sequence[str]:
    return (
        clock_text(exchange.time),
        exchange.sender or tr(phrase("foreign")),
        exchange.receiver or "—",
        spelt(exchange.sent) or "—",
        spelt(exchange.felt) or "—",
        f"{'✓' if exchange.decoded else '✖'} {tr(exchange.verdict)}",
    )


def _events(title: str, events: list[Event], names: Sequence[str]) -> str:
    rows = ((clock_text(e.time), e.source or tr(phrase("the line")), tr(e, names)) for e in events)
    return _table(title, (term("Time"), term("Where"), term("What")), rows)


def _table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return section(tr(title), table([tr(each) for each in headings], rows))
