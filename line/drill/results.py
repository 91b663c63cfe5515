"""How drills went, for people and for CI."""

import json
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from line.drill.drill import Drill
from line.drill.runner import Failed, Runner
from line.driver import Driver
from line.wholefile import explained, write_whole

FORMAT = 1


@dataclass(frozen=True)
class Result:
    drill: str
    seconds: float
    failure: Failed | None

    @property
    def passed(self) -> bool:
        return self.failure is None


async def run_drill(drill: Drill, driver: Driver) -> Result:
    start, runner, failure = time.perf_counter(), Runner(driver), None
    try:
        await runner.run(drill.steps)
    except Failed as failed:
        failure = failed
    finally:
        runner.close()
    return Result(drill.name, time.perf_counter() - start, failure)


def as_json(results: list[Result]) -> str:
    drills = [
        {
            "drill": result.drill,
            "passed": result.passed,
            "seconds": round(result.seconds, 3),
            "failure": (failure := result.failure)
            and {
                "place": failure.place,
                "statement": failure.statement,
                "expected": failure.expected,
                "seen": failure.seen,
                "events": [str(event) for event in failure.events],
            },
        }
        for result in results
    ]
    passed = sum(result.passed for result in results)
    summary = {"format": FORMAT, "passed": passed, "failed": len(results) - passed}
    return json.dumps({**summary, "drills": drills}, indent=2)


def write_junit(path: str, results: list[Result], unfinished: Sequence[str] = ()) -> None:
    """`unfinished` drills are errors, so that a run cut short never reads as a pass."""
    failures = sum(not result.passed for result in results)
    suite = ElementTree.Element(
        "testsuite",
        name="blocktel",
        tests=str(len(results) + len(unfinished)),
        failures=str(failures),
        errors=str(len(unfinished)),
    )
    for result in results:
        name, seconds = _legal(result.drill), f"{result.seconds:.3f}"
        case = ElementTree.SubElement(suite, "testcase", classname="drill", name=name, time=seconds)
        if result.failure:
            message = _legal(f"expected {result.failure.expected}, saw {result.failure.seen}")
            ElementTree.SubElement(case, "failure", message=message).text = _legal(
                str(result.failure)
            )
    for drill in unfinished:
        case = ElementTree.SubElement(suite, "testcase", classname="drill", name=_legal(drill))
        ElementTree.SubElement(case, "error", message="the run ended before this drill did")
    with explained(path):
        write_whole(Path(path), ElementTree.tostring(suite, "utf-8", xml_declaration=True))


def _legal(text: str) -> str:
    """XML has no way at all to hold these characters."""
    return re.sub("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", "?", text)
