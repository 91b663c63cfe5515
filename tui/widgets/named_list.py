"""A list whose rows hold names, and are cut to its width so that the names stay distinct."""

from collections.abc import Iterable

from rich.text import Text
from textual.widgets import OptionList

from tui.names import fitted


class NamedList(OptionList):
    """Textual's own cutting counts characters, and so drops or wraps wide ones."""

    _rows: tuple[str, ...] = ()
    _names: tuple[str, ...] = ()

    def show(self, rows: Iterable[str], names: Iterable[str]) -> None:
        self._rows, self._names = tuple(rows), tuple(names)
        self.set_options(map(self._prompt, self._rows))

    def on_resize(self) -> None:
        for place, row in enumerate(self._rows):
            self.replace_option_prompt_at_index(place, self._prompt(row))

    def _prompt(self, row: str) -> Text:
        room = self.content_size.width - 1  # less the scroll bar
        return Text(fitted(row, room, self._names) if room > 0 else row)
