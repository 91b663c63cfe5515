"""The page of `blocktel platforms`. It has no script, and fetches nothing."""

from html import escape

from post.phrases import phrase
from tui.language import language
from tui.locking.markup import words
from tui.platforms.study import Section, Study
from tui.platforms.svg import graph_html

_STYLE = """
@page { size: landscape; margin: 11mm 12mm 13mm; font: 9px system-ui, sans-serif;
        @bottom-right { content: counter(page) " / " counter(pages); } }
html { background: white; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { margin: 0; color: black; font: 12px/1.4 system-ui, sans-serif; }
@media screen {
  body { max-width: 1200px; margin: 0 auto; padding: 24px 16px; font-size: 14px; }
  figure { overflow-x: auto; }
}
header { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 20px;
         border-bottom: 2px solid; }
header p:last-child { margin-left: auto; }
h1 { margin: 0; font: 600 26px Georgia, serif; overflow-wrap: anywhere; }
h2 { margin: 10px 0 4px; font: 600 16px Georgia, serif; break-after: avoid; }
p { margin: 6px 0; }
ul { margin: 0; padding: 0; list-style: none; columns: 440px; }
li { break-inside: avoid; overflow-wrap: anywhere; }
li b { margin-right: 8px; font-variant-numeric: tabular-nums; }
"""
_MOST_ABOVE = 16
"""Longer lists come after the graph."""


def page(study: Study) -> str:
    title = words(phrase("Platforms of {station}", station=study.graph.station))
    about = " · ".join([escape(study.day.plan.name), *map(words, study.summary())])
    warning = words(phrase("Made by block-telegraph, a simulator. Never for real trains."))
    sections = list(study.sections())
    body = (
        f"<header><h1>{title}</h1><p>{about}</p><p><b>{warning}</b></p></header>",
        *(_section(each) for each in sections if len(each.items) <= _MOST_ABOVE),
        graph_html(study.graph),
        *(_section(each) for each in sections if len(each.items) > _MOST_ABOVE),
    )
    return (
        f'<!doctype html>\n<html lang="{language()}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style>\n" + "\n".join(body) + "</html>\n"
    )


def _section(section: Section) -> str:
    items = "".join(f"<li><b>{escape(head)}</b> {words(said)}</li>" for head, said in section.items)
    return f"<h2>{words(section.title)}</h2>" + f"<ul>{items}</ul>" * bool(items)
