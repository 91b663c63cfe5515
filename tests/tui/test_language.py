"""Nothing is shown without French, marked or not, and names stay as they are."""

import re

import pytest
from typer.main import get_command

from line import bundled
from line.drill.drill import load_drill
from line.drill.results import run_drill
from line.lesson.lesson import LONGEST_TEXT, load_lesson
from line.plan.reader import load_plan
from line.sentences import identified
from line.sim.simulation import Simulation
from line.state import state_of
from line.world.events import ACTION, FAULT, REPAIR
from post.happenings import phrase_of
from post.phrases import phrase
from post.signaller.books import REGISTER
from post.views import ON_THE_WIRE
from tests.line.helpers import Bench, make_plan
from tests.processes import DATA
from tests.tui.blots import ODD_NAMES, data_of, words_left
from tests.tui.screens import seated
from tui import language, ledger
from tui.cabin.model import model_for
from tui.cli import status
from tui.cli.main import app
from tui.language import faults_of, notice_of, tr
from tui.widgets.coach import in_my_language

STATION = {"kind": "station", "short_section": True, "preparation_treadle": True}
STATEMENTS = (ACTION.id, FAULT.id, REPAIR.id)
KEY_CAPS = ("Esc", "Tab", "PgDn", "Home")


def oddly_named(middle=None, **top):
    first, second, third = ({"name": name, "km": 4 * n} for n, name in enumerate(ODD_NAMES))
    return make_plan(first, second | (middle or {}), third, **top)


ODD = {
    "coded": oddly_named(STATION | {"signals": "mechanical"}),
    "covered": oddly_named({"kind": "station"}, flaps="both", garage="sealed"),
    "single": oddly_named({"kind": "station"}, track="single"),
    "blus": oddly_named(system="blus", reminder_peg=True),
    **{name: oddly_named(system=name) for name in ("telephone", "belgian-interlocked", "mors")},
}
PLANS = ODD | {name: load_plan(name) for name in bundled.LINES.paths()}


def listening(line):
    """Every event, hint, notice, fault and entry that a person could have seen, as they would."""
    texts = set()

    def hear(event):
        if identified(event, line.plan.names).id not in STATEMENTS:
            texts.add(tr(event))
        if event.kind not in ON_THE_WIRE and event.source and (view := line.post(event.source)):
            assert view.hint.phrase or not view.hint.text, view.hint
            assert all(each.phrase for each in view.entries if each.text), view.entries
            texts.update((tr(view.hint), notice_of(view), *faults_of(view)))
            texts.update(cell for row in ledger.rows(view.entries, REGISTER) for cell in row)

    line.listeners.append(hear)
    return texts


def english_among(texts, plan, more=()):
    data = {*data_of(plan), *more}
    return sorted(text for text in texts if words_left(text, data))


def test_a_message_that_was_never_marked_is_found(in_blots):
    said = phrase("train {train} has left {post}", train="1", post="open")
    unmarked = phrase("Nothing was done: {why}", why="it rains")
    assert english_among([tr(said), tr(unmarked), tr("Umbrella")], ODD["coded"]) == [
        "Umbrella",
        tr(unmarked),
    ]


@pytest.mark.parametrize("name", bundled.DRILLS.paths())
async def test_all_that_a_bundled_drill_shows_is_translated(in_blots, name):
    drill = load_drill(name)
    texts = listening(line := Simulation(drill.plan))
    await run_drill(drill, line)
    assert texts and english_among(texts, drill.plan) == []


@pytest.mark.parametrize("name", PLANS)
async def test_all_that_robots_do_on_a_line_and_its_status_are_translated(in_blots, capsys, name):
    plan = PLANS[name]
    texts = listening((bench := Bench(plan)).sim)
    await bench.do("auto all", *["send train 1", "send train 2"] * 2, "wait 4min")
    status._print(state_of(bench.sim), plan, {post: bench.sim.post(post) for post in plan.names})
    await bench.do("wait 20min")
    texts.update(capsys.readouterr().out.splitlines())
    for part in (part for post in plan.names for part in model_for(bench.sim, post).parts.values()):
        face = part.face
        for each in part.apparatus.board.elements.values():
            texts.update(map(tr, (each.up, each.down, each.position(True), each.position(False))))
        for window in face.windows:
            looks = (text for look in window.looks.values() for text in (look.word, look.news))
            texts.update(map(tr, (window.title, window.help, *looks)))
        for knob in face.knobs:
            texts.update(
                map(tr, (knob.label, knob.help, *(p.word for p in knob.positions.values())))
            )
    assert english_among(texts, plan) == []


@pytest.mark.parametrize("name", ["coded", "telephone", "belgian-interlocked", "mors"])
async def test_every_screen_is_translated(in_blots, name):
    plan, left = ODD[name], set()
    data = {*data_of(plan), *KEY_CAPS, "send train", "TRAIN", "Dérangé"}
    async with seated(plan, "Aumale", size=(140, 45)) as seat:
        await seat.do("auto all", "manual Aumale", "send train 1", "wait 3min")
        screens = ("l", "question_mark", "escape c", "escape b", "escape f", "escape w")
        for keys in (*screens[:4], *screens[4:][name == "mors" :], "question_mark"):
            await seat.do(f"key {keys}")
            left |= words_left(seat.text, data)
    # The help covers a part of some names.
    assert {word for word in left if word not in " ".join(ODD_NAMES)} == set()


async def test_every_screen_of_a_cabin_is_translated(in_blots):
    plan, left = PLANS["junction"], set()
    data = {*data_of(plan), *KEY_CAPS, "send train", "Dérangé"}
    async with seated(plan, "Mouy", size=(160, 50)) as seat:
        await seat.do("auto all", "manual Mouy", "send train 1", "wait 3min")
        for keys in ("4", "s", "1", "1 u", "escape k", "escape b", "escape f", "escape w"):
            await seat.do(f"key {keys}")
            left |= words_left(seat.text, data)
    assert left == set()


@pytest.mark.parametrize(
    "command",
    [
        "check double-stations",
        "check nowhere",
        "run first-train",
        "run first-train --live --attach",
        "learn terminal --check",
        "init",
        "demo",
        "book A --csv --json",
        "report nowhere.rec",
        "export nowhere.rec x.y",
        "list",
    ],
)
def test_what_a_command_prints_is_translated(in_blots, blocktel, command):
    done = blocktel.inline(*command.split())
    shelves = (bundled.LINES, bundled.DRILLS, bundled.LESSONS, bundled.FRAMES)
    data = {*command.split(), *(name for shelf in shelves for name in shelf.paths()), "line.toml"}
    data |= {"blocktel", "No such file or directory", *data_of(PLANS["double-stations"])}
    assert "¤" in done.stdout + done.stderr
    assert words_left(done.stdout + done.stderr, data) == set()


def test_the_report_of_a_released_recording_is_translated(in_blots, blocktel, tmp_path):
    blocktel.inline("report", DATA / "formats" / "recording-1.rec", "--out", "out.html")
    page = (tmp_path / "out.html").read_text("utf-8")
    text = re.sub(r"<style>.*</style>|<[^>]*>", " ", page, flags=re.DOTALL)
    assert "¤" in text and words_left(text, data_of(PLANS["double-coded"])) == set()


@pytest.mark.parametrize("name", ["overrun", "lost-release", "crocodile-in-fog", "belgian-fields"])
async def test_no_event_of_todays_code_needs_to_be_recognised_by_its_text(name):
    drill, events = load_drill(name), []
    (line := Simulation(drill.plan)).listeners.append(events.append)
    await run_drill(drill, line)
    assert events and [each for each in events if str(phrase_of(each)) != each.text] == []


async def test_french_keeps_names_and_talk_and_suits_its_prepositions_to_them():
    bench = Bench(ODD["telephone"])
    await bench.do(
        "auto all",
        'train 1 from "Bif. de Creil"',
        'Aumale say 1 "the signal is open"',
        "wait 20min",
    )
    language.use("fr")
    texts = set(map(tr, bench.events))
    assert {"le train 1 est prêt à Bif. de Creil", "le train 1 est arrivé à open"} <= texts
    assert "dit : the signal is open" in texts
    assert any("d'Aumale" in text for text in texts)
    assert not any("de Aumale" in text for text in texts)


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


def test_every_command_takes_lang_and_errors_follow_the_environment_too(blocktel):
    commands = get_command(app).commands
    assert [n for n, c in commands.items() if "lang" not in {p.name for p in c.params}] == []
    for environment in ({"BLOCKTEL_LANG": "fr"}, {"LC_ALL": "fr_FR.UTF-8"}):
        done = blocktel.inline("book", "A", "--csv", "--json", **environment)
        assert done.returncode == 2 and "sont deux formats" in done.stderr


@pytest.mark.parametrize("name", bundled.LESSONS.paths())
def test_a_bundled_lessons_french_fits_the_smallest_panel(name):
    lesson = load_lesson(name)
    language.use("fr")
    for text in (lesson.title, *(step.say for step in lesson.steps)):
        assert in_my_language(text) != text["en"] and len(in_my_language(text)) <= LONGEST_TEXT
