"""How a world's trains are written: what seldom changes is apart from what moves.

A day's booked trains and their next places, written with every sample, would fill a recording.
"""

from typing import Any

import msgspec
from msgspec.structs import replace

from line.world.views import Due, TrainView


def apart(trains: tuple[TrainView, ...]) -> dict[str, Any]:
    """The fields `trains`, `booked` and `due` of a frame."""
    bare = [replace(train, due=()) if train.due else train for train in trains]
    return {
        "trains": tuple(train for train in bare if train.stage != "booked"),
        "booked": tuple(train for train in bare if train.stage == "booked"),
        "due": {train.number: train.due for train in trains if train.due},
    }


def changed_dues(
    before: dict[str, tuple[Due, ...]], now: dict[str, tuple[Due, ...]]
) -> dict[str, tuple[Due, ...]]:
    gone = dict.fromkeys(before.keys() - now.keys(), ())
    return {**gone, **{number: due for number, due in now.items() if before.get(number) != due}}


class TrainReader:
    """Puts them together again."""

    def __init__(self) -> None:
        self._due: dict[str, tuple[Due, ...]] = {}
        self._lists: dict[str, tuple[TrainView, ...]] = {"trains": (), "booked": ()}
        self._booked: tuple[TrainView, ...] = ()

    def take(self, changed: dict[str, Any]) -> tuple[TrainView, ...]:
        self._due |= msgspec.convert(changed.get("due", {}), dict[str, tuple[Due, ...]])
        for key in self._lists.keys() & changed.keys():
            self._lists[key] = msgspec.convert(changed[key], tuple[TrainView, ...])
        if "due" in changed or "booked" in changed:
            self._booked = self._with_dues("booked")
        return self._with_dues("trains") + self._booked

    def _with_dues(self, key: str) -> tuple[TrainView, ...]:
        return tuple(
            replace(train, due=due) if (due := self._due.get(train.number)) else train
            for train in self._lists[key]
        )
