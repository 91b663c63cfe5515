"""Errors from below the screens reach the reader whole, with their place, in French."""

import msgspec
import pytest

from line.net.processes.child import last_words
from line.net.storage.store import Store
from line.net.transport.access import read_access
from line.plan.reader import load_plan
from post.phrases import render
from post.words import BadInput
from tests.line.helpers import line_text, make_plan
from tui.language import wording


def french(said):
    return " ".join(render(said, wording("fr")).split())


def error_of(function, *args):
    with pytest.raises(BadInput) as raised:
        function(*args)
    return raised.value


def test_a_line_file_error_keeps_its_file_its_table_and_its_key(tmp_path):
    path = tmp_path / "line.toml"
    path.write_text(line_text({"km": 0, "name": "Aumale"}, {"km": 0.01, "name": "Bif. de Creil"}))
    error = error_of(load_plan, path)
    assert str(error).startswith(f"{path}: post 2 (Bif. de Creil): km: too near Aumale. Leave")
    assert french(error.phrase).startswith(
        f"{path} : poste 2 (Bif. de Creil) : km : trop près d'Au"
    )


def test_a_common_reason_of_the_system_is_translated_too(tmp_path):
    (tmp_path / "file").touch()
    error = error_of(Store, tmp_path / "file" / "line.sqlite", make_plan(), int, "B")
    assert "cannot be written: File exists." in str(error)
    assert "écriture impossible : Le fichier existe." in french(error.phrase)


def test_an_error_in_an_address_repeats_no_password_in_any_language():
    error = error_of(read_access, "mqtt://user:top/secret@127.0.0.1:1")
    assert "écrivez %2F pour /" in french(error.phrase)
    assert b"secret" not in msgspec.json.encode(error.phrase)


def test_a_child_process_hands_its_error_over_as_a_phrase():
    said = error_of(read_access, "http://127.0.0.1").phrase
    assert last_words(f"a warning\n{msgspec.json.encode(said).decode()}\n") == said
    assert str(last_words("Traceback\nMemoryError\n")) == "MemoryError"
    assert french(last_words("")) == "il a été arrêté de l'extérieur"
