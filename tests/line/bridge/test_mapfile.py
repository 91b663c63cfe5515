"""Reading a map, and writing a first one."""

import re
import sys
from pathlib import Path

import pytest

from line import bundled
from line.bridge.mapfile import bind, load_map, read_map
from line.bridge.template import map_for
from line.plan.reader import load_plan
from post.words import BadInput

LIGHT = '[light]\n1 = "safe"\n'


@pytest.mark.parametrize("name", bundled.LINES.paths())
def test_the_map_written_for_a_bundled_line_is_sound(name):
    plan = load_plan(name)
    wiring = bind(read_map(map_for(plan)), plan)
    masts = {each.indicator.post for d, each in wiring.outputs.items() if d.kind == "signalmast"}
    assert masts == set(plan.names)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[sensor]\n13 = "Creil anounce 1"', '[sensor] 13: unknown action "anounce". Did you mean'),
        ('[sensor]\n1 = "expect safe"', "[sensor] 1: a sensor cannot do that"),
        ('[sensor]\n1 = "Creil hush & Hermes hush"', "Write a list"),
        ('[sensor]\n1 = "Creil treadle"', 'missing after "treadle"'),
        ('[sensor]\n1 = "Mouy points 9 normal"', 'unknown points "9"'),
        ('[sensor]\n1 = "Creil lever 1 reversed"', '"reversed" is too much'),
        ('[sensor]\n1 = ""', "[sensor] 1: is empty"),
        ("[sensor]\n1 = 4", "needs words in quotes"),
        ('[sensor]\n"a/#" = "Creil hush"', "will not do as a topic"),
        ('[sensors]\n1 = "Creil hush"', 'Did you mean "sensor"?'),
        ('[[sensor]]\n1 = "Creil hush"', "must be a table"),
        ('[light]\n7 = "Hermes announced 1"', "[light] 7: something is missing"),
        ('[light]\n7 = "Creil lever 1 out-of-step"', "no sensor or pin of this map is that lever"),
        ('[signalmast]\n1 = "Creil section 1"', "is no signal"),
        ('[signalmast]\n1 = "Creil signal"', 'missing after "signal"'),
        ('[turnout]\n1 = "Mouy lever 6"', "names no points"),
        ('[turnout]\n1 = ["Mouy points 6", "Mouy points 5"]', "only one thing"),
        ('[pin]\n4 = "Mouy points 6 reversed"', "could be a contact or a lamp"),
        ('[pin]\n4 = "Hermes announced 1 bleu"', 'Did you mean "blue"?'),
        ("[pin]\n4 = { invert = true }", "needs either input or output"),
        (LIGHT + '[topics]\nbeat = "track/light/1"', "has the same topic as"),
        (LIGHT + '[payloads]\non = "off"', "on and off are the same"),
        (LIGHT + '[aspects]\nviolet = "Clear"', "open and violet are the same"),
        (LIGHT + '[aspects]\ncaution = "Clear"', "open and caution are the same"),
        ('[sensor]\n1 = "Mouy lever creil"', "[sensor] 1: "),
        ('[signalmast]\n1 = "Mouy signal beauvais"', "names a line, not a signal"),
        ('[light]\n1 = "Mouy signal beauvais open"', "names a line, not a signal"),
        ("format = 2\nnew = 1", "for a later release"),
        ("format = 1", "has no entries"),
    ],
)
def test_a_wrong_map_gets_one_message_with_the_entry_and_the_mend(text, words):
    with pytest.raises(BadInput) as error:
        bind(read_map(text, "my.toml"), load_plan("junction"))
    assert str(error.value).startswith("my.toml: ")
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("line", "entry"),
    [("mors", '"Dampierre rails 1"'), ("double-stations", " detect 1 entry")],
)
def test_a_written_map_has_the_sensors_that_a_model_needs(line, entry):
    assert entry in map_for(load_plan(line))


def test_a_map_saved_by_notepad_reads_the_same(tmp_path):
    text = map_for(load_plan("mors"))
    (path := tmp_path / "map.toml").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert load_map(path).entries == read_map(text).entries


def test_the_maps_in_the_manual_are_sound():
    page = (Path(__file__).parents[3] / "docs" / "bridge.md").read_text()
    maps = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert maps
    for text in maps:
        assert bind(read_map(text), load_plan("double-coded")).outputs


def test_init_writes_one_posts_map_and_never_overwrites(blocktel):
    init = ("bridge", "--init", "--for", "junction", "--post", "hermes")
    assert blocktel.inline(*init).returncode == 0
    text = (blocktel.folder / "map.toml").read_text()
    assert '"Hermes announce 1"' in text and "Creil" not in text
    assert "is sound" in blocktel.inline("bridge", "--check", "--for", "junction").stdout
    assert blocktel.inline(*init).returncode == 2


def test_pins_without_gpiozero_get_the_command_that_installs_it(blocktel, monkeypatch):
    monkeypatch.setitem(sys.modules, "gpiozero", None)
    (blocktel.folder / "map.toml").write_text('[pin]\n4 = "safe"')
    done = blocktel.inline("bridge", "--broker", blocktel.broker)
    assert (done.returncode, "block-telegraph[pins]" in done.stderr) == (2, True)
