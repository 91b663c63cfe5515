"""A short list to choose from, and what each of its entries does."""

from dataclasses import dataclass
from typing import NamedTuple

from post.phrases import Phrase
from post.station.routes import Route


class Option(NamedTuple):
    label: str
    words: tuple[str, ...]
    """The command that it sends, unless it opens another list."""
    lever: str = ""
    """The one that the frame and the diagram turn to while it is marked."""
    route: Route | None = None
    opens: "Menu | None" = None
    for_the_line: bool = False
    """The command is the line's, and not the cabin's."""


@dataclass
class Menu:
    title: Phrase
    options: list[Option]
    if_empty: Phrase | None = None
    place: int = 0
    signal: str = ""
    """The one whose destinations it lists."""

    @property
    def marked(self) -> Option:
        return self.options[self.place]

    def mark(self, levers: list[str]) -> "Menu":
        """The option for the first of these that has one."""
        places = {option.lever: place for place, option in reversed([*enumerate(self.options)])}
        self.place = next((places[each] for each in levers if each in places), 0)
        return self
