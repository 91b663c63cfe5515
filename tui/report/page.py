"""The report's page. It has no script, and fetches nothing."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from line.record.recording import Recording
from line.sentences import identified
from line.trace import Exchange, spelt
from post.events import HEARD
from post.phrases import phrase, term
from post.systems import SYSTEMS
from post.views import Event, clock_text
from tui.command_sender import sentence
from tui.language import alarm, language, tr
from tui.report.facts import Facts, gather, is_repair
from tui.report.graph import Graph

_STYLE = Path(__file__).with_name("style.css")
_MOST_ROWS = 5000
_LEGEND = (
    ("d1", "━", phrase("Direction {direction}", direction=1)),
    ("d2", "╍", phrase("Direction {direction}", direction=2)),
    ("fault", "▲", phrase("fault")),
    ("fault", "✓", phrase("repair")),
    ("hazard", "!", phrase("hazard")),
)


def page(recording: Recording) -> str:
    plan, facts = recording.plan, gather(recording)
    events, name = facts.events, escape(plan.name)
    period = f"{clock_text(facts.start)} – {clock_text(facts.end)}"
    kinds = ("breach", "overrun", "refusal", "notice")
    irregular = sorted((event for kind in kinds for event in events[kind]), key=_when)
    names = plan.names
    spoken = [each for each in events["telephone"] if identified(each, names).id not in HEARD]
    legend = " ".join(
        f'<span class="{kind}">{mark} {tr(what)}</span>' for kind, mark, what in _LEGEND
    )
    track = phrase("single track") if plan.track == "single" else phrase("double track")
    trains = phrase("Trains")
    footer = phrase("Made by block-telegraph, a simulator. Never for real trains.")
    about = f"{tr(SYSTEMS[plan.system].title)} · {tr(track)} · {period}"
    body = (
        f"<header><h1>{name}</h1><p>{about}</p></header>",
        _verdict(facts, names),
        f"<h2>{tr(trains)}</h2><figure>{Graph(plan, facts).svg()}</figure>",
        f'<p class="legend">{legend}</p>',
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
        f"<footer>{tr(footer)}</footer>",
    )
    return (
        f'<!doctype html>\n<html lang="{language()}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{name}</title><style>{_STYLE.read_text('utf-8')}</style>\n"
        + "\n".join(body)
        + "\n</html>\n"
    )


def _when(event: Event) -> float:
    return event.time


def _verdict(facts: Facts, names: Sequence[str]) -> str:
    faults = sum(not is_repair(event, names) for event in facts.events["fault"])
    counts = (
        (f"{sum(run.arrived for run in facts.runs)} / {len(facts.runs)}", term("Trains arrived")),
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
    every = list(rows)
    if not every:
        return ""
    head = "".join(f"<th>{tr(each)}</th>" for each in headings)
    body = "\n".join(map(_row, every[:_MOST_ROWS]))
    first = phrase("The first {shown} of {all}.", shown=_MOST_ROWS, all=len(every))
    cut = f"<p>{tr(first)}</p>" * (len(every) > _MOST_ROWS)
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    return f"<h2>{tr(title)}</h2>{table}{cut}"


def _row(cells: Sequence[str]) -> str:
    lost = ' class="lost"' * cells[-1].startswith("✖")
    return f"<tr{lost}>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
