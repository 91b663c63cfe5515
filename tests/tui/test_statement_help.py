"""The help of statements, and their errors and failures, in each language."""

import json

import pytest

from line.drill.results import Result, as_json
from line.drill.runner import Failed
from line.drill.statements import USAGES
from post.words import BadInput
from tests.line.helpers import Bench, make_plan
from tests.tui.screens import seated
from tui import language
from tui.language import tr


async def test_the_command_box_explains_the_statement_being_typed():
    async with seated("double-coded", "B") as seat:
        await seat.do("key : l i m")
        assert seat.says("limit FROM_KM TO_KM SPEED") and seat.says("Set a temporary speed limit")
        await seat.do("key tab o")
        assert seat.says("Lift the temporary limit") and not seat.says("Set a temporary")


async def test_the_fault_desk_explains_what_enter_would_do():
    language.use("fr")
    async with seated("double-coded", "") as seat:
        await seat.do("key x down")
        assert seat.says("Couper le fil")
        await seat.do("key enter enter tab")
        assert seat.says("Relever les dérangements de ce fil") and not seat.says("Couper le fil")


@pytest.mark.parametrize("code", language.LANGUAGES)
def test_every_help_fits_the_smallest_screen(code):
    language.use(code)
    texts = [text for usage in USAGES for text in (str(usage), tr(usage.help))]
    assert [text for text in texts if len(text) > 78] == []


async def test_a_failure_reads_in_french_while_programs_still_get_english():
    language.use("fr")
    bench = Bench(make_plan({"name": "Les Aubrais", "km": 0}, 4))
    with pytest.raises(Failed) as raised:
        await bench.do('train 1 from "Les Aubrais"', "wait until train 1 arrived")
    assert "constaté : aux Aubrais, après 60 min" in raised.value.report(tr)
    (drill,) = json.loads(as_json([Result("mine", 0, raised.value)]))["drills"]
    assert list(drill["failure"]) == ["place", "statement", "expected", "seen", "events"]
    assert drill["failure"]["seen"] == "at Les Aubrais, after 60 min"


@pytest.mark.parametrize(
    ("text", "french"),
    [
        ("B opn 1", "action « opn » introuvable. Vouliez-vous dire « open » ?"),
        ("train 1 from Q", "poste « Q » introuvable. Utilisez A, B ou C."),
        ("fault wire A/B drop", "après « drop ». Ajoutez un nombre."),
        ("B garage 1", "pas de commande garage dans le sens 1. Seule une gare"),
    ],
)
async def test_a_wrong_statement_is_explained_in_french(text, french):
    language.use("fr")
    with pytest.raises(BadInput) as raised:
        await Bench(make_plan()).do(text)
    assert french in tr(raised.value.phrase)
