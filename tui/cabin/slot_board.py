"""The slot telephone on a cabin's panel: each track's state, and the call that is to be made."""

from textual.geometry import Region

from post.phrases import Phrase, phrase
from tui import desk_words
from tui.cabin import slot_calls
from tui.cabin.model import CabinModel
from tui.cabin.slot_calls import Saying
from tui.canvas import Canvas, clipped, width_of
from tui.language import tr
from tui.names import shortened
from tui.widgets.drawn import Drawn

ROWS = 2
_STATES = {"free": ("□", "dim"), "asked": ("◧", "yellow bold"), "given": ("■", "green bold")}
_BUSY = ("asked", "given")
_LONGEST = 6


class SlotBoard(Drawn):
    """Its targets are "track NAME", and "say PLACE" for one of `offered`."""

    def __init__(self, model: CabinModel, hints: bool) -> None:
        super().__init__()
        self.model, self._hints = model, hints
        self.offered: list[Saying] = []

    def draw(self, canvas: Canvas) -> None:
        canvas.faded = bool(self.model.trouble)
        self._tracks(canvas)
        (badge, ink), said, self.offered = self._call()
        x, end = canvas.put(1, 1, badge, ink) + 1, canvas.width - 1
        room = sum(width_of(tr(each.deed)) + 5 for each in self.offered)
        x = canvas.put(x, 1, clipped(tr(said), end - x - room), "text" if self.offered else "dim")
        for place, each in enumerate(self.offered):
            lit = self._hints and slot_calls.is_hinted(self.model, each)
            x = canvas.key(x + 1, 1, each.key, tr(each.deed), "cyan" if lit else "brass")
            canvas.targets[f"say {place}"] = canvas.targets.pop(each.key)

    def _tracks(self, canvas: Canvas) -> None:
        """Short of room, free tracks lose their word, then all do, and then free ones go."""
        model = self.model
        x = canvas.put(canvas.put(2, 0, "v ", "brass bold"), 0, tr(phrase("Slots"))) + 2
        canvas.targets["v"] = Region(0, 0, x - 2, 1)
        states = {n: desk_words.slot_of(model.station, model.desk, n) for n in model.tracks}
        for worded, kept in ((_STATES, _STATES), (_BUSY, _STATES), ((), _STATES), ((), _BUSY)):
            texts = {
                name: " ".join(
                    (
                        shortened(name, _LONGEST, model.tracks) + _STATES[word][0],
                        *[tr(word)] * (word in worded),
                        *(clipped(each, _LONGEST) for each in trains),
                    )
                )
                for name, (word, trains) in states.items()
                if word in kept
            }
            if x + sum(width_of(text) + 2 for text in texts.values()) <= canvas.width + 1:
                break
        for name, text in texts.items():
            end = canvas.put(x, 0, text, _STATES[states[name][0]][1])
            canvas.targets[f"track {name}"], x = Region(x, 0, end - x, 1), end + 2

    def _call(self) -> tuple[tuple[str, str], Phrase, list[Saying]]:
        """What rings; or else what there is to say; or else the answer that is awaited."""
        model, desk, cabins = self.model, self.model.desk, self.model.station.plan.cabin_names
        calls = [(each, each.call) for each in desk.ringing if each.call]
        # Of several, the one that a key would answer.
        calls.sort(key=lambda each: not slot_calls.is_to_be_answered(model, each[1]))
        for speech, call in calls:
            more = f"+{len(desk.ringing) - 1} " * (len(desk.ringing) > 1)
            badge = f" ((☎)) {clipped(cabins[speech.speaker], 10)} {more}", "yellow reverse bold"
            about = _about(call.train, speech.track, call.occupied and call.code in "AB")
            return badge, _coded(call.code, about), slot_calls.answers(model, call)
        every = slot_calls.sayings(model)
        hinted = [each for each in every if self._hints and slot_calls.is_hinted(model, each)]
        pressing = [each for each in slot_calls.in_hand(model) if each.key not in "CDE"]
        awaited = [(each, each.call) for each in desk.calling if each.call]
        if not (hinted or pressing):
            for speech, call in awaited:
                badge = f"☎ → {clipped(cabins[speech.listener], 10)}", "cyan bold"
                about = _coded(call.code, _about(call.train, speech.track, call.occupied))
                return badge, phrase("{call}: no answer yet", call=about), []
            for claim in (each for each in desk.claims if slot_calls.is_ready(model, each)):
                said = phrase("The slot is given. Set route {route}.", route=claim.route)
                return ("☎", "green bold"), said, []
        for first in (*hinted, *pressing, *slot_calls.in_hand(model)):
            own = [e for e in every if (e.route, e.train) == (first.route, first.train)]
            claims = [
                c for c in desk.claims if (c.route, c.train) == (first.route.name, first.train)
            ]
            occupied = "occupied" in first.words[4:] or any(c.occupied for c in claims)
            about = _about(first.train, first.route.track.name, occupied)
            if any(each.ahead == "asked" for each in claims):
                about = phrase("{call}: waiting for B", call=about)
            return ("☎", "brass"), about, own
        return ("☎", "dim"), phrase("quiet"), []


def _about(train: str, track: str, occupied: bool) -> Phrase:
    if occupied:
        return phrase("{train}, track {track} occupied", train=train, track=track)
    return phrase("{train}, track {track}", train=train, track=track)


def _coded(code: str, about: Phrase) -> Phrase:
    return phrase("{code} {call}", code=code, call=about)
