"""Whatever a post can say has its French, and people's own words stay as they are."""

import ast
import re
from pathlib import Path

import pytest

from line import bundled
from line.drill.drill import load_drill
from line.drill.results import run_drill
from line.plan.reader import load_plan
from line.sim.simulation import Simulation
from post.signaller import conduct
from post.telephone import by_bell, closing, rules
from post.telephone.bell_codes import BELL_CODES
from post.telephone.codes import CODES
from post.views import ON_THE_WIRE
from tests.line.helpers import Bench, make_plan
from tests.tui.screens import seated
from tui import language
from tui.faces import face_for
from tui.language import french
from tui.screens.overview import OverviewScreen
from tui.screens.panel import PanelScreen

FITTED = {"km": 4, "kind": "station", "short_section": True, "preparation_treadle": True}
PLANS = [
    *map(load_plan, bundled.LINES.paths()),
    make_plan(0, FITTED | {"signals": "mechanical"}, 8),
    make_plan(0, {"km": 4, "kind": "station"}, 8, flaps="both", garage="sealed"),
    make_plan(0, 4, 8, system="blus", reminder_peg=True),
]


def untranslated(texts):
    return sorted({text for text in texts if re.search("[a-z]{2}", text) and not french(text)})


def test_every_relay_control_window_and_key_has_its_french():
    texts = [code.meaning.format("7") for code in (*CODES.values(), *BELL_CODES.values())]
    for binding in (*PanelScreen.BINDINGS, *OverviewScreen.BINDINGS):
        texts += [binding.description, binding.tooltip]
    for plan in PLANS:
        for place, spec in enumerate(plan.specs):
            design, face = plan.apparatus(place).design, face_for(spec)
            for each in design.circuit.elements.values():
                texts += [each.up, each.down, each.position(True), each.position(False)]
            for control in design.controls.values():
                texts += [control.done, f"{control.verb.capitalize()} 1: there was nothing to do."]
            for window in face.windows:
                texts += [window.title, window.help]
                texts += [text for look in window.looks.values() for text in (look.word, look.news)]
            for knob in face.knobs:
                texts += [knob.label, knob.help, *(p.word for p in knob.positions.values())]
    assert untranslated(texts) == []


def test_every_rule_has_its_french():
    modules = (rules, conduct, closing, by_bell)
    source = ast.parse("\n".join(Path(each.__file__).read_text() for each in modules))
    returned = [n.value for n in ast.walk(source) if isinstance(n, ast.Return) and n.value]
    texts = [
        re.sub(r"\{.*?\}", "7", t)
        for n in returned
        for t in re.findall(r"'([^']* [^']*)'", ast.unparse(n))
    ]
    texts = [text for text in texts if re.match(r"[a-z]+ [a-z7]+ [a-z7]", text)]
    assert len(texts) > 30 and untranslated(texts) == []


def listening(line):
    """Every event, and every hint that a person could have seen."""
    texts = set()

    def hear(event):
        if event.kind not in (*ON_THE_WIRE, "indication", "fault") and (
            event.source or event.kind != "action"
        ):
            texts.add(event.text)
        if event.source and event.kind not in ON_THE_WIRE:
            view = line.post(event.source)
            texts.update((view.hint.text, *(entry.text for entry in view.entries)))

    line.listeners.append(hear)
    return texts


async def test_every_event_hint_and_refusal_of_the_bundled_drills_and_lines_has_its_french():
    heard = []
    for path in bundled.DRILLS.paths().values():
        drill = load_drill(path)
        heard.append(listening(line := Simulation(drill.plan)))
        await run_drill(drill, line)
    for plan in PLANS:
        heard.append(listening((bench := Bench(plan)).sim))
        await bench.do("auto all", *["send train 1", "send train 2"] * 2, "wait 30min")
    assert untranslated(set().union(*heard)) == []


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            "Release 1 did nothing: the train has not passed the treadle (K.Pg.1 is down) and the "
            "signal lever has not been put back (L.S.1 is reversed).",
            "Reddition 1 sans effet : le train n'a pas franchi la pédale (K.Pg.1 bas) et le "
            "levier du sémaphore n'a pas été remis (L.S.1 renversé).",
        ),
        ("train open has arrived at St. Just", "le train open est arrivé à St. Just"),
        ("says: Hush it. Send one.", "dit : Hush it. Send one."),
        ("train {0} is ready at [bold]<b>Évreux", "le train {0} est prêt à [bold]<b>Évreux"),
        ("Something new from a later release.", None),
    ],
)
def test_names_and_talk_are_kept_within_a_translation(english, expected):
    assert french(english) == expected


@pytest.mark.parametrize(
    ("environment", "code"),
    [({"LANG": "fr_BE.UTF-8"}, "fr"), ({"LANG": "fr_FR", "LC_ALL": "C"}, "en"), ({}, "en")],
)
def test_the_locale_chooses_the_language(monkeypatch, environment, code):
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.setenv(name, environment.get(name, ""))
    assert language.of_locale() == code


async def test_a_panel_refuses_in_french():
    language.use("fr")
    async with seated("double-coded", "B") as seat:
        await seat.do("key l")
        assert seat.says("aucun train n'est annoncé par le poste amont") and seat.says("Quitter")


def test_lang_reaches_a_drills_refusal(blocktel, tmp_path):
    (tmp_path / "my.drill").write_text("line double-coded\nMontataire release 1")
    assert "n'a pas franchi la pédale" in blocktel.inline("run", "my.drill", "--lang", "fr").stderr
    assert "has not passed the treadle" in blocktel.inline("run", "my.drill").stderr
    assert blocktel.inline("run", "my.drill", "--lang", "xx").returncode == 2
