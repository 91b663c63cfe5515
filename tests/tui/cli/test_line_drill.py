"""line --drill, and a line that resumes."""

import json
import signal

import pytest

from tests.line.helpers import line_text
from tests.processes import THREE_POSTS


def drill(blocktel, *statements):
    (blocktel.folder / "my.drill").write_text("\n".join(statements))
    return ("--drill", "my.drill")


def status(blocktel):
    return json.loads(blocktel.inline("status", "--json", "--broker", blocktel.broker).stdout)


def test_a_drill_waits_for_its_posts_through_a_restart_and_the_line_goes_on(blocktel):
    flags = drill(blocktel, "A announce 1", "expect B announced 1 blue")
    blocktel.line(*flags).says("waits for A and B.").end(signal.SIGKILL)
    line = blocktel.line(*flags)
    blocktel.posts("A", "B", "C")
    line.says("The drill my.drill passed.")
    blocktel.do("expect A section 1 red")
    assert line.end() == 0


def test_a_drill_runs_once_on_a_stored_line_unless_it_is_another(blocktel):
    flags = drill(blocktel, "send train 1", "wait 1h")
    blocktel.line(*flags).says("is ready at A").end(signal.SIGKILL)
    drill(blocktel, "# Only a comment is new.", "send train 1", "wait 1h")
    line = blocktel.line(*flags).says("not run again on this resumed line, where it was cut short")
    assert len(status(blocktel)["trains"]) == 1
    line.end()
    blocktel.line(*flags, "--fresh").says("is ready at A").end()

    drill(blocktel, "fault wire A/B cut", "expect hazard")
    line = blocktel.line(*flags).says("FAILED. The line goes on.")
    assert "my.drill:2: expect hazard" in line.output
    assert status(blocktel)["faults"] == ["wire A/B cut"]


@pytest.mark.parametrize(
    ("name", "statement", "words"),
    [
        ("my.drill", "A opne 1", 'my.drill:1: unknown action "opne"'),
        ("my.drill", "fault A process killed", "my.drill:1: blocktel line did not start"),
        ("first-train", "", "Creil"),
        ("absent.drill", "", "absent.drill"),
    ],
)
def test_a_bad_drill_is_refused_before_anything_starts(blocktel, name, statement, words):
    drill(blocktel, statement)
    done = blocktel.inline("line", THREE_POSTS, "--port", blocktel.port, "--drill", name)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert words in done.stderr
    assert not (blocktel.folder / "state").exists()


def test_trains_added_before_the_stored_time_run_at_their_own_times(blocktel):
    path = blocktel.folder / "my.toml"
    path.write_text(line_text())
    blocktel.line(file=path).end()
    times = {"1": "06:00", "3": "06:30", "5": "07:00"}
    trains = [{"number": number, "from": "A", "departs": time} for number, time in times.items()]
    path.write_text(line_text(trains=trains))
    line = blocktel.line(file=path)
    assert "begins again, with the clock at 06:00." in line.output
    stages = {train["number"]: train["stage"] for train in status(blocktel)["trains"]}
    assert stages == {"1": "yard", "3": "booked", "5": "booked"}
    line.end()
    assert "timetable" not in blocktel.line(file=path).output.replace(str(blocktel.folder), "")
