import gc
import os
import signal

import pytest
from hypothesis import settings

from tests import leftovers
from tests.processes import Blocktel, Mosquitto
from tui import language

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Otherwise every process that a test starts would compile the whole project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

# Started with & or nohup, the tests would hand these on ignored, and blocktel leaves them so.
for number, handler in (("SIGINT", signal.default_int_handler), ("SIGHUP", lambda *_: None)):
    if hasattr(signal, number) and signal.getsignal(getattr(signal, number)) is signal.SIG_IGN:
        signal.signal(getattr(signal, number), handler)


@pytest.fixture(autouse=True, scope="session")
def no_process_is_left():
    mark = leftovers.mark_children()
    yield
    if left := leftovers.end_those_left(mark):
        pytest.fail("\n".join(["The tests left processes running:", *left]), pytrace=False)


@pytest.fixture(autouse=True)
def no_settings_of_the_user(monkeypatch):
    for name in list(os.environ):
        if name.startswith("BLOCKTEL_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    language.use("en")


@pytest.fixture
def blocktel(tmp_path):
    command = Blocktel(tmp_path)
    yield command
    command.end_all()


@pytest.fixture
def mosquitto(tmp_path):
    broker = Mosquitto(tmp_path)
    broker.start()
    yield broker
    broker.stop()


def pytest_collection_finish():
    # Otherwise the collector keeps going over every test and every compiled circuit.
    gc.freeze()
    gc.set_threshold(50_000, 50, 50)


def pytest_sessionfinish():
    # pytest ends with several full collections, which can outlast xdist's patience with a worker.
    gc.freeze()
