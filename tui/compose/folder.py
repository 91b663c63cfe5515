"""The files that go with a compose file, laid out as in the project's own repository."""

import json
from contextlib import suppress
from importlib.metadata import distribution
from pathlib import Path

from line.plan.model import Plan
from line.plan.reader import read_plan
from line.textfile import read_text
from post.phrases import phrase
from post.words import BadInput

_HERE = Path(__file__).parent
_PACKAGES = ("post", "line", "tui")
_README = """\
# A block telegraph line in containers

`docker compose up --build` runs it. Run that again after editing anything in `docker/`.

| Path | Holds |
|---|---|
| `docker-compose.yml` | The broker, the line, and a service for each post |
| `docker/line.toml` | The line. If its name or its posts change, run `blocktel compose` again. |
| `docker/drills/` | Any drills that you put there. The containers see them in `/drills`. |
| The rest | The copy of block-telegraph from which the image is built |
"""


def line_text(path: Path, plan: Plan) -> str:
    """The line file, with the name written in if it came from the file's own."""
    text = read_text(path)
    if read_plan(text, "one").name == read_plan(text, "another").name:
        return text
    return f"name = {json.dumps(plan.name, ensure_ascii=False)}\n{text}"


def image_files() -> dict[str, bytes]:
    """The image is built from the very code that is running, which no index need hold."""
    installed, root = distribution("block-telegraph"), _HERE.parents[1]
    project = {
        "name": installed.name,
        "version": installed.version,
        "dependencies": [each for each in installed.requires or () if "extra ==" not in each],
        "scripts.blocktel": installed.entry_points["blocktel"].value,
    }
    rows = ["[build-system]", 'requires = ["hatchling"]', 'build-backend = "hatchling.build"']
    # TOML spells strings and lists as JSON does.
    rows += ["", "[project]", *(f"{key} = {json.dumps(project[key], indent=4)}" for key in project)]
    rows += ["", "[tool.hatch.build.targets.wheel]", f"packages = {json.dumps(_PACKAGES)}", ""]
    files = {
        "Dockerfile": (_HERE / "Dockerfile").read_bytes(),
        ".dockerignore": (_HERE / "dockerignore").read_bytes(),
        "pyproject.toml": "\n".join(rows).encode(),
        "README.md": _README.encode(),
        "LICENSE": (installed.read_text("licenses/LICENSE") or "MIT licence.\n").encode(),
    }
    for path in (path for package in _PACKAGES for path in (root / package).rglob("*")):
        if path.is_file() and "__pycache__" not in path.relative_to(root).parts:
            files[path.relative_to(root).as_posix()] = path.read_bytes()
    return files


def write_folder(folder: Path, files: dict[str, bytes]) -> None:
    """All of them or none, and only into a folder that is new or empty."""
    made: list[Path] = []
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise BadInput(
                phrase(
                    "{folder}: exists already, and was left alone. Name a new folder with --out.",
                    folder=str(folder),
                )
            )
        for name, data in files.items():
            path = folder / name
            for parent in reversed(path.parents):
                if not parent.is_dir():
                    parent.mkdir()
                    made.append(parent)
            with path.open("xb") as file:
                made.append(path)
                file.write(data)
    except BaseException as error:
        for path in reversed(made):
            with suppress(OSError):
                (path.rmdir if path.is_dir() else path.unlink)()
        if isinstance(error, OSError):
            raise BadInput(
                phrase(
                    "{folder}: cannot be written: {cause}. Name another folder with --out.",
                    folder=str(folder),
                    cause=str(error.strerror),
                )
            ) from None
        raise
