"""What the rest of the program knows of a block system."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import cast

from post.apparatus.design import Design
from post.phrases import Phrase
from post.signaller.robot import Situation
from post.spec import Spec
from post.views import Advice

FITTINGS = ("blocking", "signals", "temporary", "short_section", "preparation_treadle")
GARAGE = {"garage": ("counter", "sealed")}


@dataclass(frozen=True)
class System:
    """Its modules go by name, so that a post loads only its own."""

    title: Phrase
    circuits: str
    """The module under post.systems that has its `design`."""
    advice: str
    """The one that has its `advise`."""
    formulas: Mapping[str, tuple[str, ...]]
    """For each kind of track that the system serves, its formulas, the default first."""
    fittings: tuple[str, ...] = FITTINGS
    """What the line file may ask of its posts."""
    options: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Keys of its own, for the whole line or one post, each with its values, the default first."""

    @property
    def family(self) -> str:
        """The name of its package here, and of its module in tui.faces."""
        return self.circuits.partition(".")[0]

    @cached_property
    def design(self) -> Callable[[Spec], Design]:
        return cast(Callable[[Spec], Design], _load(self.circuits, "design"))

    @cached_property
    def advise(self) -> Callable[[Situation], Iterable[Advice]]:
        return cast(Callable[[Situation], Iterable[Advice]], _load(self.advice, "advise"))


def _load(module: str, name: str) -> object:
    return getattr(import_module(f"post.systems.{module}"), name)
