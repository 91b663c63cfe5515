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
    ("▹ ◃", phrase("Green: a shunting route. Closing its signal frees it.")),
    ("╪", phrase("Brown: a level crossing or a swing bridge. Reversed, it is closed for trains.")),
    ("↔", phrase("White: the slot for another cabin's route.")),
    ("▼ ▪", phrase("Beside a lever: its wedge, and its red plate.")),
    ("5 6  3/4  7…9", phrase("The levers to pull first: both, either, or any one of these.")),
)
_DIAGRAM = (
    ("● ◆ ◈ ○ ◇", phrase("Red, yellow, yellow and green, green, and a green distant.")),
    ("┌ ╓ ┎ ╔", phrase("A plain signal, a bracket, a number signal, a bracket with numbers.")),
    ("━━━ ╍╍╍", phrase("A route that is locked, and one that is free to be put back.")),
    ("─╱ ─  ?", phrase("Points that lie for the link, and points that are moving.")),
    ("■ ⚒", phrase("Points that are bolted, and points that are worked by hand.")),
    ("▬ ◢ ▮", phrase("A shunting arm or a ground disc: violet, yellow, and green for a siding.")),
    ("⊘", phrase("The limit of shunting.")),
    ("⚑ ⚐", phrase("A red flag and a yellow one, where there is no signal.")),
    ("╒○○ ╒○○○", phrase("A German signal, open for its first and its second diverging route.")),
    ("╫ ╪", phrase("A level crossing that is open to the road, and one that is closed.")),
    ("≈ ≡", phrase("A swing bridge that is open to boats, and one that is closed.")),
    ("┊", phrase("Where one cabin's stretch ends. The others' are dimmed.")),
)
_FIELDS = (
    ("╱ ╲", phrase("A points or signal handle: normal, and reversed.")),
    (
        "╲ ┃ ╱",
        phrase("A route handle: thrown left, normal, thrown right. Type its number, then ← or →."),
    ),
    ("( ↓ )", phrase("Points, above: blue while an axle is on the insulated rail.")),
    ("( ✖ )", phrase("Below: black until the points or the signal agree with their handle.")),
    ("( ■ )", phrase("Route: green while the handle is locked.")),
    (
        "( ● ) (━━━) ( ○ )",
        phrase("Signal, above: red, barred once a route is ready, white when open."),
    ),
    ("( ◆ )", phrase("Signal, below: yellow once its distant has followed it.")),
)
_SLOTS = (
    ("□ ◧ ■", phrase("A track is free, asked for, or given.")),
    ("A", phrase("Asks for a track, or passes the asking on.")),
    ("B", phrase("Pulls the slot lever if there is one, and then gives the slot.")),
    ("R", phrase("Refuses it, by saying X.")),
    ("Z", phrase("Acknowledges the call that rings.")),
    ("C", phrase("Says that the train has entered a main track.")),
    ("D", phrase("Says that the train has left the track.")),
    ("E", phrase("Cancels a slot that is no longer needed.")),
)


def legend(model: CabinModel) -> list[Section]:
    sections: list[Section] = [
        (phrase("Levers: up is normal, down is reversed"), [(m, tr(t)) for m, t in _LEVERS]),
        (phrase("The diagram"), [(mark, tr(text)) for mark, text in _DIAGRAM]),
    ]
    if model.station.plan.frame == "electric":
        sections[0] = (phrase("The plates"), [(m, tr(t)) for m, t in _LEVERS if m not in "■◆"])
        sections.insert(0, (phrase("The fields"), [(m, tr(t)) for m, t in _FIELDS]))
    if model.tracks:
        sections.insert(0, (phrase("The slot telephone"), [(m, tr(t)) for m, t in _SLOTS]))
    for each in model.instruments:
        rows = {f"{k.key:2} {tr(k.knob.label)}": tr(k.knob.help) for k in each.knobs.values()}
        windows = (w for d in (1, 2) for w in each.face.windows_of(each.apparatus, d))
        rows |= {tr(window.title): tr(window.help) for window in windows}
        sections.append((phrase("Instrument of line {line}", line=each.port.line), [*rows.items()]))
    return sections
