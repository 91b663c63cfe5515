"""Every bundled line and drill does, event for event, what it did when it was pinned."""

import pytest

from tools.traces import NAMES, PINNED, trace


@pytest.mark.parametrize("name", NAMES)
async def test_a_trace_is_as_it_was_pinned(name):
    pinned = (PINNED / f"{name}.txt").read_text("utf-8")
    assert (await trace(name)).splitlines() == pinned.splitlines()
