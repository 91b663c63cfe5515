"""The keys for cabins, slots, shunting signals, gates and works: each refusal, and writing back."""

import re

import pytest
from msgspec.structs import replace

from line.plan.reader import read_plan
from line.plan.writer import line_file
from post.words import BadInput
from tests.line.networks import bench
from tests.line.yards import changed, yard

CABINS = '[{ name = "I", to = 700 }, { name = "II" }]'
ONE_CABIN = {CABINS: '[{ name = "I" }]', '{ name = "II", km': '{ name = "I", km'}
WIRED = {'"telephone"': '"wired"'}


def key(text):
    return {'name = "G"': f'name = "G"\n{text}'}


def cabins(*texts):
    """Each is a name and, perhaps, where its stretch ends."""
    keys = (f'name = "{name}"' + f", to = {to}" * bool(to) for name, _, to in _parted(texts))
    return {CABINS: "[" + ", ".join(f"{{ {each} }}" for each in keys) + "]"}


def _parted(texts):
    return (text.partition(" ") for text in texts)


def gate(name, at, kind="level_crossings"):
    return f'{kind} = [{{ name = "{name}", at = {at} }}]\n'


def signal(*texts):
    rows = (
        f'{{ name = "{name}", track = "{track}", at = {at}, faces = "{way}", kind = "{kind}" }},'
        for name, track, at, way, kind in map(str.split, texts)
    )
    return {"signals = [": "signals = [" + "".join(rows)}


def work(keys):
    return key(f"works = [{{ {keys} }}]")


def train(keys):
    start = '[[train]]\nnumber = "1"\nfrom = "A"\nto = "C"\ndeparts = "07:00"'
    return {"[[station]]": f"{start}\n{keys}\n[[station]]"}


WHEN = 'at = "09:00", minutes = 5'
SECOND_STATION = '[[station]]\nname = "K"\ncabins = [{ name = "II" }]\n'
REFUSALS = [
    ({CABINS: '["I", "II"]'}, "cabins: needs a list of tables"),
    (cabins("I", "II"), 'cabin 1 (I): "to" is missing'),
    (cabins("I 0", "II"), "cabin 1 (I): to: must lie between 0 and 1400 m"),
    (cabins("I 700", "X 600", "II"), "cabin 2 (X): to: must lie between 700 and 1400 m"),
    (cabins("I 700", "II 900"), "the last cabin works all the rest"),
    (cabins("I 700", "i"), "cabin 2 (i): another has this name"),
    (cabins("I 700", "G 800", "II"), "cabin 2 (G): has the name of its station"),
    (cabins("I 700", "A 800", "II"), "has both ends of line west"),
    (cabins("I 700", "X 800", "II"), "cabin X has nothing to work"),
    (cabins("I 180", "II"), "the stretch of cabin I ends within link 11"),
    (cabins("I 220", "II"), "route H-P3 goes over 12, which cabin II works"),
    (cabins("I 1000", "II"), "route P1-east leads onto line east, whose instrument is in cabin II"),
    (cabins("II 700", "I"), "line 1 (west): its home signal H is worked by cabin II"),
    ({'"left" },\n]': f'"left" }},\n]\n{SECOND_STATION}'}, "another station has this name"),
    (key('locking = ["H needs H-P1 reversed"]'), "serves only a station with one cabin"),
    ({'"telephone"': '"radio"'}, 'slots: unknown value "radio". Use wired or telephone'),
    (key('frame = "relay"'), "Use saxby, siemens or electric"),
    (key('signalling = "dutch"'), "Use three-position, two-position or german"),
    (key("level_crossings = [130]"), "level_crossings: needs a list of tables"),
    (key('swing_bridges = [{ name = "X" }]'), '"at" is missing'),
    (key(gate("X", 180)), "X lies across link 11"),
    (key(gate("X", 3000)), "X crosses no track"),
    (key(gate("X", 50)), "no signal stops trains from line west before 50 m"),
    (key(gate("X", 800)), "route H-P1 goes over X, which cabin II works"),
    (key(gate("X", 130) + gate("Y", 130, "swing_bridges")), "X and Y lie on one spot"),
    (key(gate("H", 130)), "two levers would be called H"),
    (key(gate("21", 130)) | WIRED, "two levers would be called 21"),
    (key(gate("X", 130) + gate("x", 1270, "swing_bridges")) | WIRED, "two levers would be called"),
    (signal("x 3 500 left disc"), "Use stop, shunt, limit or hand"),
    (signal("x 3 1000 right limit"), "signals P3 and x stand on one spot"),
    (signal("x 3 1000 right hand"), "signals P3 and x stand on one spot"),
    (signal("x 3 1000 right shunt", "y 3 1000 right shunt"), "signals x and y stand on one spot"),
    (signal("x 1 50 left shunt"), "signal x stands outside home signal H"),
    (signal("21 3 1000 right shunt"), "two levers would be called 21"),
    (signal("H-distant 1 100 right shunt"), "two levers would be called H-distant"),
    ({"at = 100,": 'at = 100, kind = "hand",'}, "no signal stops trains from line west"),
    ({"at = 100,": 'at = 100, kind = "shunt",'}, "no signal stops trains from line west"),
    (work(WHEN), "work 1: name one signal, points or lock"),
    (work(f'signal = "H", points = "11", {WHEN}'), "name one signal, points or lock"),
    (work(f'points = "21", remove = true, {WHEN}'), "Only a signal can be removed"),
    (work(f'points = "99", {WHEN}'), 'points: unknown value "99"'),
    (work('points = "21", minutes = 5'), '"at" is missing'),
    (work('points = "21", at = "09:00", minutes = 0'), "Give 1 to 1440"),
    (train('railcar = "perhaps"'), 'railcar: unknown value "perhaps"'),
    (train('calls = [{ at = "C", run_round = true }]'), "only a station with a cabin"),
    (train('railcar = true\ncalls = [{ at = "G", run_round = true }]'), "a railcar has no engine"),
    (train('calls = [{ at = "G" }, { at = "G" }]'), "need a different track each"),
    (
        train('calls = [{ at = "I", track = "3" }, { at = "II", track = "5" }]'),
        "no way by track 3 of G and track 5 of G",
    ),
]


@pytest.mark.parametrize(("changes", "why"), REFUSALS, ids=[why for _, why in REFUSALS])
def test_a_wrong_key_gets_one_message(changes, why):
    with pytest.raises(BadInput, match=re.escape(why)):
        changed("two-cabins", changes)


WORKS = (
    '{ signal = "H", at = "09:00", minutes = 5, remove = true }',
    '{ points = "21", at = "24:30:30", minutes = 1.51 }',
    '{ lock = "H-P3", at = "00:00", minutes = 1440 }',
)
SOUND = {
    "telephone slots": {},
    "one cabin with a name": ONE_CABIN,
    "an end for the last cabin": cabins("I 700.04", "II 1400"),
    "gates in any order": key(gate("É #1", 1270, "swing_bridges") + gate("X", 130)) | WIRED,
    "signals": signal("Pm 3 1000 right shunt", "d 3 500 left shunt", "l 1 120 left limit")
    | {'name = "P6",': 'name = "P6", kind = "hand",'},
    "works": key(f"works = [{', '.join(WORKS)}]"),
    "frame and signals": key('frame = "siemens"\nsignalling = "german"'),
}


@pytest.mark.parametrize("name", [*SOUND, "yard"])
def test_the_new_keys_are_written_as_they_were_read(name):
    plan = changed("two-cabins", SOUND[name]) if name in SOUND else yard(3)
    again = read_plan(line_file(plan))
    assert again == replace(plan, start=again.start) and again.fingerprint == plan.fingerprint


def test_each_new_key_changes_the_fingerprint():
    prints = {changed("two-cabins", each).fingerprint for each in (*SOUND.values(), WIRED)}
    assert len(prints) == len(SOUND)  # only the last cabin's end says nothing new


def test_a_line_may_end_at_the_station_or_at_its_cabin():
    by_station = {'{ name = "I", km': '{ name = "G", km', '{ name = "II", km': '{ name = "g", km'}
    assert changed("two-cabins", by_station).fingerprint == changed("two-cabins").fingerprint


async def test_one_cabin_with_a_name_of_its_own_may_have_a_table_by_hand():
    plan = changed("two-cabins", ONE_CABIN | key('locking = ["11 needs 12 reversed"]'))
    await bench(plan, "refused I pull 11", "I pull 12", "I pull 11")
