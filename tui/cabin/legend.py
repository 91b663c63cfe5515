"""What the marks on a cabin's panel mean, for its help."""

from post.phrases import phrase
from tui.cabin.model import CabinModel
from tui.language import tr
from tui.screens.help import Section

_LEVERS = (
    ("╱", phrase("Blue: points. They go first.")),
    ("■", phrase("Black: the bolt of facing points.")),
    ("▸ ◂", phrase("Green: a route. It stays locked until its train has cleared it.")),
    ("●", phrase("Red: a stop signal.")),
    ("◆", phrase("Yellow: its distant. It goes last, and is put back first.")),
    ("5 6  3/4  7…9", phrase("The levers to pull first: both, either, or any one of these.")),
)
_DIAGRAM = (
    ("● ◆ ◈ ○ ◇", phrase("Red, yellow, yellow and green, green, and a green distant.")),
    ("┌ ╓ ┎ ╔", phrase("A plain signal, a bracket, a number signal, a bracket with numbers.")),
    ("━━━ ╍╍╍", phrase("A route that is locked, and one that is free to be put back.")),
    ("─╱ ─  ?", phrase("Points that lie for the link, and points that are moving.")),
    ("■ ⚒", phrase("Points that are bolted, and points that are worked by hand.")),
)


def legend(model: CabinModel) -> list[Section]:
    sections: list[Section] = [
        (phrase("Levers: up is normal, down is reversed"), [(m, tr(t)) for m, t in _LEVERS]),
        (phrase("The diagram"), [(mark, tr(text)) for mark, text in _DIAGRAM]),
    ]
    for each in model.instruments:
        rows = {f"{k.key:2} {tr(k.knob.label)}": tr(k.knob.help) for k in each.knobs.values()}
        windows = (w for d in (1, 2) for w in each.face.windows_of(each.apparatus, d))
        rows |= {tr(window.title): tr(window.help) for window in windows}
        sections.append((phrase("Instrument of line {line}", line=each.port.line), [*rows.items()]))
    return sections
