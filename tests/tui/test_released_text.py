"""What the first release wrote has English text only. It reads in French, and is understood.

The recordings were made by that release, the second on a line with awkward names.
"""

import re

import pytest

from line.record.recording import load_recording
from line.record.replay import Replay
from line.sentences import identified
from post.happenings import HAPPENINGS
from post.phrases import phrase, unphrased
from post.signaller.books import REGISTER, Entry
from post.views import Event, Hint, Outcome
from tests.processes import DATA
from tests.tui.blots import ODD_NAMES, data_of, words_left
from tui import language, ledger
from tui.command_sender import relays_in
from tui.language import tr
from tui.report.facts import gather
from tui.report.page import page
from tui.session_state import SessionState

RECORDINGS = [DATA / "formats" / f"recording-1{more}.rec" for more in ("", "-names")]


@pytest.mark.parametrize("path", RECORDINGS, ids=lambda path: path.stem)
def test_all_in_a_released_recording_is_identified_and_translated(in_blots, path):
    recording, texts = load_recording(path), set()
    names = recording.plan.names
    for _, what in recording.moments:
        if isinstance(what, Event):
            assert not what.id and HAPPENINGS[identified(what, names).id].kind == what.kind
            texts.add(tr(what, names))
        elif hasattr(what, "hint"):
            texts.update(tr(each, names) for each in (what.hint, *what.entries))
    typed = {"the signal is open", "fault train 2 overruns"}
    assert len(texts) > 15
    assert words_left(" ".join(texts), data_of(recording.plan) | typed) == set()


def test_the_report_places_the_hazard_and_tells_faults_from_repairs_and_speaking_from_hearing():
    recording = load_recording(RECORDINGS[1])
    facts = gather(recording)
    ((_, spots),) = facts.hazards
    assert [spot.km for spot in spots] == [pytest.approx(0, abs=0.3)]
    verdicts = {str(each.verdict) for each in facts.exchanges}
    assert {"unblocking current", "blocking current, hears the bell ring entered"} <= verdicts
    english = page(recording)
    assert "Faults <b>2</b>" in english and re.findall('y="27">(.)<', english) == list("▲✓▲")
    assert "says: the signal is open" in english and "hears Aumale" not in english
    language.use("fr")
    french = page(recording)
    assert "Bif. de Creil et Aumale" in french and "dit : the signal is open" in french


def test_a_panel_takes_its_news_and_its_talk_from_released_events():
    replay = Replay(load_recording(RECORDINGS[1]))
    session = SessionState(replay, "Bif. de Creil", None, muted=True)
    model = session.model
    replay.listeners.append(session.hear)
    language.use("fr")
    replay.seek(replay.length)
    notes = [note.text for note in model.journal]
    assert "Déblocage reçu dans le sens 1." in notes
    assert "Le train 2 est prêt à Bif. de Creil." in notes
    assert {mine for _, mine in model.talk[1]} == {True, False}


@pytest.mark.parametrize("names", [ODD_NAMES, ()])
@pytest.mark.parametrize(
    ("english", "french"),
    [
        ("train 7 has arrived at open", "le train 7 est arrivé à open"),
        ("train open is ready at Bif. de Creil", "le train open est prêt à Bif. de Creil"),
        ("says: Hush it. The signal is open.", "dit : Hush it. The signal is open."),
        ("train {0} is ready at [bold]<b>Évreux", "le train {0} est prêt à [bold]<b>Évreux"),
        ("transmitter 1 white", "transmetteur 1 blanc"),
        ("Something new, and odd.", "Something new, and odd."),
        ("a, " * 300, "a, " * 300),
    ],
    ids=range(7),
)
def test_names_and_talk_are_kept_and_an_unknown_sentence_is_left_whole(names, english, french):
    language.use("fr")
    assert tr(Event(0, "", "train", english), names) == french


def test_a_released_posts_refusal_hint_and_book_read_in_french():
    language.use("fr")
    refusal = Outcome(
        "refused",
        "Release 1 did nothing: the train has not passed the treadle (K.Pg.1 is down) and the "
        "signal lever has not been put back (L.S.1 is reversed).",
    )
    french = (
        "Reddition 1 sans effet : le train n'a pas franchi la pédale (K.Pg.1 bas) et le "
        "levier du sémaphore n'a pas été remis (L.S.1 renversé)."
    )
    assert tr(refusal) == french and relays_in(refusal) == ["K.Pg.1", "L.S.1"]
    assert tr(phrase("Nothing was done: {why}", why=unphrased(refusal.text))).endswith(french)
    assert "plomb" in tr(Hint("Replace the broken seal, and enter that in the book."))
    entry = Entry(1, 0, REGISTER, what="override", text="called out of the siding")
    assert ledger.rows([entry], REGISTER)[0][-1] == "sorti du garage"
