"""Cuts a failing case down to the least that still fails in the same way."""

from collections.abc import Iterator
from dataclasses import replace

from post.words import BadInput
from tools.swarm.case import Case, Deed
from tools.swarm.layouts import trial_of

_NEEDED = ("name", "km", "track", "system", "start", "number", "from", "direction", "departs")
_OPTIONS = ("speed", "length", "stops", "siding", "via")


async def shrink(case: Case, kind: str) -> Case:
    shrunk = True
    while shrunk:
        shrunk, tried = False, 0
        while (smaller := next(_from(_smaller(case), tried), None)) is not None:
            if await _fails(smaller, kind):
                case, shrunk = smaller, True
            else:
                tried += 1
    return case


def _from(cases: Iterator[Case], place: int) -> Iterator[Case]:
    return (case for each, case in enumerate(cases) if each >= place)


async def _fails(case: Case, kind: str) -> bool:
    try:
        troubles = await trial_of(case).run()
    except BadInput:
        return False
    return bool(troubles) and troubles[0].kind == kind


def _smaller(case: Case) -> Iterator[Case]:
    deeds, size = case.deeds, len(case.deeds) // 2
    while size:
        for at in range(0, len(deeds), size):
            yield replace(case, deeds=deeds[:at] + deeds[at + size :])
        size //= 2
    if case.clock != 1:
        yield replace(case, clock=1)
    for key in (each for each in case.top if each not in _NEEDED):
        yield replace(case, top={k: value for k, value in case.top.items() if k != key})
    for field, tables in (("trains", case.trains), ("posts", case.posts)):
        for at, table in enumerate(tables):
            keys = (key for key in table if key not in _NEEDED)
            for left in ([], *([{k: v for k, v in table.items() if k != key}] for key in keys)):
                changed = (*tables[:at], *left, *tables[at + 1 :])
                yield (
                    replace(case, posts=changed)
                    if field == "posts"
                    else replace(case, trains=changed)
                )
    for at, deed in enumerate(deeds):
        for text in _plainer(deed.text):
            yield replace(case, deeds=(*deeds[:at], Deed(deed.at, text), *deeds[at + 1 :]))


def _plainer(text: str) -> Iterator[str]:
    words = text.split()
    for at, word in enumerate(words if words[1:2] == ["train"] else ()):
        if word in _OPTIONS or word == "goods":
            yield " ".join(words[:at] + words[at + 1 + (word != "goods") :])
