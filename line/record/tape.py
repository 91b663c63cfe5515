"""The file of a recording. It holds whole lines only, and is never left empty."""

from contextlib import suppress
from io import FileIO
from pathlib import Path

from line.record.frames import KIND
from line.wholefile import explained, is_stream, try_writing, write_whole
from post.phrases import phrase
from post.words import BadInput


class Tape:
    """Nothing on disk changes until `begin`, so a line that fails to start costs no recording."""

    def __init__(self, path: Path) -> None:
        self._path, self._size = path, 0
        self._file: FileIO | None = None
        with explained(path):
            self._holds_a_recording()
            try_writing(path)

    def begin(self, lines: bytes) -> None:
        """An earlier recording of that name is kept as NAME~."""
        path = self._path
        with explained(path):
            if is_stream(path):
                self._file = FileIO(path, "w")
                self.add(lines)
                return
            backup = path.with_name(f"{path.name}~") if self._holds_a_recording() else None
            write_whole(path, lines, backup=backup)
            self._file, self._size = FileIO(path, "a"), len(lines)

    def add(self, line: bytes) -> None:
        """Raises OSError, once: the tape then takes no more."""
        if self._file is None:
            return
        try:
            written = 0
            while written < len(line):
                written += self._file.write(line[written:])
        except OSError:
            with suppress(OSError):
                self._file.truncate(self._size)
            self.close()
            raise
        self._size += len(line)

    def close(self) -> None:
        file, self._file = self._file, None
        if file:
            with suppress(OSError):
                file.close()

    def _holds_a_recording(self) -> bool:
        """Any other file is refused."""
        path = self._path
        if not (path.is_file() and path.stat().st_size):
            return False
        with path.open("rb") as earlier:
            if KIND.encode() not in earlier.read(100):
                raise BadInput(
                    phrase(
                        "{file}: exists, and is no recording. Name another file.", file=str(path)
                    )
                )
        return True
