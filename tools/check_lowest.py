"""Installs the lowest version of each dependency that pyproject.toml allows, and tests on those.

python -m tools.check_lowest [PYTEST_ARGUMENT...]      with none, the tests that use each library

What those libraries need in turn comes at its newest, as it would for a user.
"""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from tools.check_install import PIP, ROOT

_TEST_TOOLS = ("hypothesis", "packaging", "pytest", "pytest-asyncio", "pyyaml", "trustme")
_TESTS = (
    "tests/line/bridge/test_pins.py",  # gpiozero
    "tests/line/importing/test_workbooks.py",  # python-calamine
    "tests/line/net/test_access.py",  # aiomqtt
    "tests/line/net/test_frames.py",  # msgpack, msgspec
    "tests/line/net/test_store.py",  # msgspec
    "tests/line/proof/test_stations.py::test_a_derived_frame_is_proved",  # python-sat
    "tests/line/record",  # pyvcd
    "tests/test_dependencies.py",  # platformdirs, typer
    "tests/tui/cli/test_commands.py",  # typer
    "tests/tui/cli/test_windows.py",  # aiohttp, rich, textual, textual-serve
)


def lowest(requirement: str) -> str:
    """The requirement, pinned to its lower bound."""
    wanted = Requirement(requirement)
    bounds = [each.version for each in wanted.specifier if each.operator in (">=", "==")]
    if len(bounds) != 1:
        sys.exit(f"pyproject.toml: {wanted.name} needs one lower bound. Write it with >=.")
    return f"{wanted.name}=={bounds[0]}" + (f"; {wanted.marker}" if wanted.marker else "")


def main() -> None:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    pins = list(map(lowest, project["dependencies"] + extras["serve"] + extras["pins"]))
    print("Testing on", *(pin.partition(";")[0] for pin in pins), flush=True)
    with tempfile.TemporaryDirectory(prefix="blocktel-lowest-") as folder:
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
        python = str(Path(folder, "bin", "python"))
        install = ["--python", python, "install", "--no-compile", str(ROOT), *pins, *_TEST_TOOLS]
        subprocess.run([*PIP, *install], check=True)
        tests = [python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *(sys.argv[1:] or _TESTS)]
        sys.exit(subprocess.run(tests, cwd=ROOT).returncode)


if __name__ == "__main__":
    main()
