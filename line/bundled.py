"""The lines, drills, lessons and lever frames that come with the product."""

from dataclasses import dataclass
from pathlib import Path

from post.phrases import Phrase, phrase
from post.words import BadInput, fold, suggest


@dataclass(frozen=True)
class Shelf:
    """One folder of bundled files, of the kind that `what` names."""

    what: Phrase
    folder: Path
    suffix: str

    def paths(self) -> dict[str, Path]:
        """A number before a name only puts it in order."""
        paths = sorted(self.folder.glob(f"*{self.suffix}"))
        return {path.stem.lstrip("0123456789-"): path for path in paths}

    def find(self, name: str, beside: Path | None = None) -> Path:
        """The user's own file if there is one of that name, or else the bundled one."""
        path = (beside or Path()) / name
        shelved = self.paths()
        try:
            if path.exists() and not (path.is_dir() and fold(name) in shelved):
                return path
            # A drill written on Windows.
            if (turned := (beside or Path()) / name.replace("\\", "/")).is_file():
                return turned
        except (OSError, ValueError):
            pass
        if fold(name) in shelved:
            return shelved[fold(name)]
        if Path(name).suffix or len(Path(name).parts) > 1:
            raise BadInput(
                phrase(
                    "{path}: no such {what} file. Check the path.", path=str(path), what=self.what
                )
            )
        raise BadInput(
            phrase(
                'no file or bundled {what} is called "{name}". {mend}',
                what=self.what,
                name=name,
                mend=suggest(name, shelved),
            )
        )

    def summary(self, name: str) -> str:
        """The comment with which a bundled file opens."""
        return self.paths()[name].read_text("utf-8").partition("\n")[0].lstrip("# ")


LINES = Shelf(phrase("line"), Path(__file__).parent / "plan" / "lines", ".toml")
DRILLS = Shelf(phrase("drill"), Path(__file__).parent / "drill" / "drills", ".drill")
LESSONS = Shelf(phrase("lesson"), Path(__file__).parent / "lesson" / "lessons", ".toml")
FRAMES = Shelf(phrase("locking"), Path(__file__).parent / "plan" / "frames", ".locking")
DEFAULT_LINE = "double-coded"
