"""Pr and K.Pr were once Pp and K.Pp. Whatever was written then still works."""

import msgspec
import pytest

from line.api import Line
from line.state import state_of
from post.box import Box, Kept
from post.spec import Spec
from tests.line.helpers import DATA
from tests.post.railway import CODED, Railway

systems = pytest.mark.parametrize("system", [CODED, ("blus", "")])


def prepared(system: tuple[str, str]) -> Railway:
    line = Railway("double", system, "AB", B={"preparation_treadle": True})
    line.do("A announce 1", "expect B relay K.Pp.1 down", "B treadle preparation 1")
    return line


@systems
def test_a_drill_may_use_either_name_for_the_one_relay(system: tuple[str, str]) -> None:
    line = prepared(system)
    line.do("expect B relay K.Pr.1 up", "expect B relay k.pp.1 up", "fault B relay K.Pp.1 dead")
    line.relays("B", down="K.Pr.1")
    assert state_of(line.sim).faults == ["B relay K.Pp.1 dead"]
    line.do("fault B relay K.Pr.1 stuck", "expect B relay K.Pp.1 up")
    assert state_of(line.sim).faults == ["B relay K.Pr.1 stuck"]


@systems
def test_a_script_finds_both_names(system: tuple[str, str]) -> None:
    line = prepared(system)
    line.tread("B", "preparation.1", True)
    assert {"Pr.1", "Pp.1", "K.Pr.1", "K.Pp.1"} <= set(state_of(line.sim).posts["B"].up)
    assert {"K.Pr.1", "K.Pp.1"} <= set(Line(line.sim).relays("B"))


def test_a_post_stored_under_the_former_names_resumes_with_its_relays_and_faults() -> None:
    stored = (DATA / "formats" / "kept-preparation-1.json").read_bytes()
    kept = msgspec.json.decode(stored, type=Kept)
    assert "K.Pp.1" in kept.up
    spec = Spec("bmu-coded", "double", "plain", (1, 2), "1959", preparation_treadle=True)
    box = Box("B", spec, kept=kept)
    rack = box.instrument.rack
    assert box.apparatus.board.names(rack.stuck) == ["K.Pr.2"]
    assert box.apparatus.board.names(rack.dead) == ["Pr.1"]
    assert {"An.1", "K.Pr.1", "K.Pr.2"} <= set(box.kept().up)
