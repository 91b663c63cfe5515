"""A post tells of everything by id, arguments and phrases, beside the text that it always gave."""

import msgspec
import pytest

from line import bundled
from line.plan.reader import load_plan
from line.sim.direct import DirectMedium
from line.world.timetable import Service
from post import events
from post.box import Box
from post.happenings import phrase_of
from post.phrases import phrase, render
from post.signaller.books import Entry
from post.telephone.speech import Speech, Unsealed
from tests.line.helpers import make_plan
from tests.post.telephone.lines import DOUBLE
from tui.language import wording


def box_of(plan, post=1):
    return Box(plan.names[post], plan.specs[post])


def do(box, words):
    return box.command(words.split(), 0)


def last(box, what):
    return [event for event in box.events if event.id == what.id][-1]


def french(said):
    return render(said, wording("fr"))


@pytest.mark.parametrize("name", bundled.LINES.paths())
def test_every_event_entry_and_hint_can_be_worded_without_its_text(name):
    plan, told = load_plan(name), []
    line = DirectMedium(plan, told.append, service=Service(150.0, 2))
    line.send([(post, ("auto",)) for post in plan.names])
    hints = []
    for minute in range(40):
        while line.step(minute * 60_000):
            pass
        hints += [box.view(line.now).hint for box in line.boxes]
    own = [event for event in told if event.source]
    assert own and all(str(phrase_of(event)) == event.text for event in own)
    entries = [entry for box in line.boxes for entry in box.books.entries]
    assert entries and all(str(each.phrase or "") == each.text for each in (*entries, *hints))
    assert len({*own, *entries}) > 1, "they can still be put in sets"


def test_an_action_names_its_control_and_an_indication_its_indicator():
    box = box_of(make_plan(0, 3, 6))
    do(box, "close 2")
    assert last(box, events.WORKED).args.items() >= {"verb": "close", "direction": 2}.items()
    shown = {"indicator": "signal", "direction": 2, "word": "closed"}
    assert last(box, events.INDICATION).args.items() >= shown.items()


def test_a_breach_names_the_whole_deed_whatever_the_train_is_called():
    box = box_of(DOUBLE)
    do(box, "phone 1 C 8:15")
    entry = box.view(0).entries[-1]
    assert entry.text == "calls C 8:15, although train 8:15 has not entered the section"
    assert french(entry.phrase).startswith("envoie C 8:15, alors que le train 8:15")
    assert last(box, events.BREACH).args["command"] == "phone 1 C 8:15"
    assert last(box, events.CALLS).args["train"] == "8:15"


def test_a_warning_is_told_apart_from_other_refusals():
    box = box_of(DOUBLE)
    do(box, "carefully phone 1 C 5")
    do(box, "answer B")
    assert [e.args["warning"] for e in box.events if e.id == events.REFUSAL.id] == [1, 0]


def test_a_fault_is_shown_as_data_after_a_restart():
    plan = make_plan(0, 3, 6)
    box = box_of(plan)
    do(box, "fault treadle passage 1 dead")
    view = Box("B", plan.specs[1], kept=box.kept()).view(0)
    (failure,) = view.failures
    assert (failure.part, failure.which, failure.how) == ("treadle", "passage 1", "dead")
    assert view.faults == (str(failure.phrase),)
    assert french(failure.phrase) == "pédale passage 1 en panne"


def test_a_notice_keeps_its_phrase():
    box, why = box_of(DOUBLE), phrase("nobody is calling")
    box.come_up_blocked(why, 0)
    assert (box.view(0).notice, box.view(0).notice_phrase) == ("nobody is calling", why)


def test_a_seal_told_of_in_plain_words_is_booked_in_any_language():
    box, reason = box_of(load_plan("belgian-interlocked")), "an unblocking was not used"
    box.feel(1, Speech("Papignies", 1, unsealed=(Unsealed("transmitter", reason, 0.0),)), 0)
    entry = box.view(0).entries[-1]
    assert (entry.text, french(entry.phrase)) == (reason, "un déblocage n'a pas été utilisé")


def test_an_entry_stored_without_a_phrase_is_read():
    stored = msgspec.msgpack.encode([1, 60.0, 3, 0, 0, "train", "7", "", 0, "went by"])
    entry = msgspec.msgpack.decode(stored, type=Entry)
    assert (entry.text, entry.phrase) == ("went by", None)
