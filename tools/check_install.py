"""Installs the project as a user would, in a new environment, and runs it from another folder.

python -m tools.check_install [--git]      from a wheel built here, or from this clone's HEAD
"""

import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")


def _wheel(folder: Path) -> Path:
    subprocess.run([*PIP, "wheel", "--no-deps", "-w", folder, ROOT], check=True)
    (wheel,) = folder.glob("*.whl")
    files = (path for package in ("post", "line", "tui") for path in (ROOT / package).rglob("*"))
    wanted = {p.relative_to(ROOT).as_posix() for p in files if p.is_file() and p.suffix != ".pyc"}
    with zipfile.ZipFile(wheel) as built:
        if missing := wanted - set(built.namelist()):
            sys.exit(f"The wheel lacks {', '.join(sorted(missing))}")
    return wheel


def main() -> None:
    with tempfile.TemporaryDirectory(prefix="blocktel-install-") as name:
        folder = Path(name)
        source = f"git+{ROOT.resolve().as_uri()}" if "--git" in sys.argv else _wheel(folder)
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "env"], check=True)
        programs = folder / "env" / "bin"
        install: list[str | Path] = [
            *PIP,
            "--python",
            programs / "python",
            "install",
            "--no-compile",
            source,
        ]
        subprocess.run(install, check=True)
        for command in (
            "run first-train --record first.rec",
            "report first.rec --lang fr",
            "init --network network.toml",
            "check network.toml",
            "learn first-train --check",
            "demo --headless --trains 1 --clock 40",
        ):
            words: list[str | Path] = [programs / "blocktel", *command.split()]
            done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=180)
            if done.returncode:
                sys.exit(f"blocktel {command}: {done.stdout}{done.stderr}")
            print(f"blocktel {command}: {done.stdout.splitlines()[-1]}")


if __name__ == "__main__":
    main()
