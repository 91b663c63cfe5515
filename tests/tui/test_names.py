"""Long names stay distinct, and wide characters stay whole and in line."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from line.sim.simulation import Simulation
from line.state import state_of
from tests.line.helpers import line_text, make_plan
from tests.tui.screens import seated
from tui.canvas import width_of
from tui.cli import status
from tui.names import fitted, shortened

LATIN = "Villeneuve-Saint-Georges-Triage-Poste-", ("Nord", "Sud", "Est")
WIDE = "新宿三丁目西口信号場第一番線詰所", ("北", "南", "東")


def posts(names):
    return ({"name": name, "km": 4 * n} for n, name in enumerate(names))


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["Montataire", "Creil-les-Usines"], ["Montataire", "Creil-les-U…"]),
        (["Saint-Germain Nord", "Saint-Germain Sud"], ["Saint-G…Nord", "Saint-Ge…Sud"]),
        (
            ["Saint-Germain 1 des Prés", "Saint-Germain 2 des Prés"],
            ["S…1 des Prés", "S…2 des Prés"],
        ),
    ],
)
def test_a_name_keeps_what_tells_it_from_the_others(names, labels):
    assert [shortened(name, 12, names) for name in names] == labels


@given(st.sets(st.text("ab 東", min_size=1, max_size=9), max_size=8), st.integers(3, 20))
def test_labels_fit_and_differ(ends, width):
    names = sorted({" ".join(f"Saint-Germain{end}".split()) for end in ends})
    labels = {shortened(name, width, names) for name in names}
    assert len(labels) == len(names) and all(width_of(label) <= width for label in labels)


def test_names_give_way_before_the_end_of_a_sentence():
    names = ["Saint-Germain Nord", "Saint-Germain Sud"]
    assert fitted(f"wire {'/'.join(names)} cut", 34, names) == "wire Saint-G…Nord/Saint-Ge…Sud cut"


@pytest.mark.parametrize(("start", "ends"), [LATIN, WIDE])
async def test_every_screen_tells_the_posts_apart_at_80_columns(start, ends):
    names = [start + end for end in ends]
    async with seated(make_plan(*posts(names)), names[1]) as seat:

        def row(mark):
            text = next(row for row in seat.text.split("\n") if mark in row)
            return sorted((end for end in ends if end in text), key=text.index)

        first, own, last = ends
        await seat.do(f"fault wire {names[1]}/{names[2]} cut")
        assert row("by hand") == [own] and row("1 ▶ to") == [last, first]
        assert row("wire to") == [first, last]
        assert all(end in seat.text.split("\n")[1] for end in ends)
        await seat.do("key f")
        assert row("speaking to") == [first, last]
        await seat.do("key escape w")
        assert row("»") == [own] and row("Wire") == row("fault wire") == [own, last]
        await seat.do("key x")
        listed = [text[:32] for text in seat.text.split("\n")[2:7]]
        shown = [[end for end in ends if end in text] for text in listed]
        assert shown == [[first], [first, own], [own], [own, last], [last]]
        assert row("✖") == [own, last] and " cut" in seat.text.partition("✖")[2].split("\n")[0]


def test_the_commands_tables_line_up_after_wide_names(blocktel, tmp_path, capsys):
    names = ["東京駅", "Creil", "横浜"]
    plan = make_plan(*posts(names))
    line = Simulation(plan)
    status._print(state_of(line), plan, {name: line.post(name) for name in names})
    rows = [row for row in capsys.readouterr().out.split("\n") if "by hand" in row]
    assert rows == ["東京駅  by hand", "Creil   by hand", "横浜    by hand"]
    (tmp_path / "wide.toml").write_text(line_text(*posts(names)), "utf-8")
    printed = blocktel.inline("check", "wide.toml").stdout
    assert all(row in printed for row in ("東京駅  terminal", "Creil   plain", "横浜    terminal"))
