import pytest

from tests.tui import blots
from tui import language


@pytest.fixture(scope="session")
def blots_folder(tmp_path_factory):
    blots.write(folder := tmp_path_factory.mktemp("locales"))
    return folder


@pytest.fixture
def in_blots(monkeypatch, blots_folder):
    """Whatever language is asked for, the reader gets blots."""
    monkeypatch.setattr(language, "LOCALES", blots_folder)
    monkeypatch.setattr(language, "language", lambda: blots.CODE)
