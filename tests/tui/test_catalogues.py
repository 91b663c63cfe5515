"""Every message has French, and the French is well formed."""

import polib
import pytest

from post.phrases import Phrase, both, phrase, plural, render
from tools.catalogue import lacking, messages, update
from tui.catalogue import Catalogue
from tui.language import LOCALES, wording

HEADER = 'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=UTF-8\\n"\n'


def test_every_message_has_french_with_the_same_arguments_and_no_entry_is_left_over():
    file, wanted = polib.pofile(str(LOCALES / "fr.po")), messages()
    assert lacking(file, wanted) == []
    assert {entry.msgid for entry in file} == set(wanted)


def test_a_translation_that_is_missing_or_has_lost_an_argument_is_found():
    file = polib.pofile(f'{HEADER}\nmsgid "a {{x}}"\nmsgstr "un"\n\nmsgid "b"\nmsgstr "bé"\n')
    assert lacking(file, {"a {x}": "", "b": "", "c": ""}) == ["a {x}", "c"]


@pytest.mark.parametrize(
    ("post", "words"),
    [
        ("Aumale", "d'Aumale"),
        ("Épinal", "d'Épinal"),
        ("Le Mans", "du Mans"),
        ("Les Aubrais", "des Aubrais"),
        ("Bif. de Creil", "de Bif. de Creil"),
        ("A", "de A"),
        ("II", "de II"),
        ("{train}", "de {train}"),
    ],
)
def test_french_suits_its_preposition_to_the_name_whatever_that_is(post, words):
    said = phrase("train {train} stands at the signal of {post}", train="1", post=post)
    assert render(said, wording("fr")).endswith(f"signal {words}")


def test_a_new_language_needs_only_its_po_file_and_has_its_own_plurals(tmp_path):
    path = tmp_path / "pl.po"
    file = update(path, {"{count} step": "{count} steps", "stop": ""})
    file[1].msgstr_plural = {0: "{count} krok", 1: "{count} kroki", 2: "{count} kroków"}
    file.save(str(path))
    steps = [render(plural("{count} step", "{count} steps", n), Catalogue(path)) for n in (1, 2, 5)]
    assert steps == ["1 krok", "2 kroki", "5 kroków"]
    assert render(phrase("stop"), Catalogue(path)) == "stop"


def test_phrases_nest_and_list_and_take_capitals():
    said = phrase("{Why}.", why=phrase("{posts} agree", posts=both("abc")))
    assert str(said) == "A, b and c agree."


def test_a_phrase_from_the_network_cannot_be_made_to_grow_without_end():
    said = Phrase("x")
    for _ in range(200):
        said = Phrase("{a}{a}{missing}", {"a": said})
    assert len(str(said)) < 100_000
