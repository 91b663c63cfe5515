"""What a cabin's panel shows and does, apart from how it is drawn."""

from collections import Counter
from itertools import groupby

from line.driver import Driver
from post.cabin import commands
from post.cabin.slot_words import slotted
from post.cabin.spec import CabinSpec, Port
from post.events import MASTER, PERMIT, SHOWS
from post.phrases import phrase
from post.signaller.station_papers import DeskView
from post.station.locking import Lever
from post.station.names import named
from post.views import Event, PostView
from post.words import BadInput
from tui.cabin import plates
from tui.faces import face_for
from tui.faces.face import Face, Fitted
from tui.language import tr
from tui.panel_model import PanelModel

_ABOUT_A_LEVER = (
    *("pull", "restore", "set", "unset", "unseal", "crank", "uncrank", "order", "slot"),
    *("master-key", "trail-key", "fuse", "wedge", "plate", "unmark", "verify"),
)


class InstrumentModel(PanelModel):
    """One line's instrument, as if it were a post. Its words go by way of the cabin."""

    def __init__(self, cabin: "CabinModel", port: Port) -> None:
        self.cabin, self.port = cabin, port
        super().__init__(cabin.driver, cabin.name, port.apparatus, face_for(port.spec))
        own = [each for each in self.knobs.values() if self._is_worked_here(each)]
        twice = Counter(each.knob.key for each in own)
        # Only where it has a knob in both directions does the one for arrivals keep a capital.
        capped = (
            each._replace(
                cap=key.upper() if twice[key] > 1 and each.direction == port.inward else key
            )
            for each in own
            for key in [each.knob.key]
        )
        self.knobs = {each.key: each for each in capped}

    @property
    def view(self) -> PostView | None:
        whole = self.cabin.view
        return whole.lines[self.cabin.spec.places[self.port.line]] if whole else None

    def neighbour(self, side: int) -> str:
        return self.port.neighbours[0] if side == self.port.outward else ""

    async def send(self, target: str, words: tuple[str, ...]) -> bool:
        return await self.cabin.send(target, commands.for_line(self.port, words))

    def _is_worked_here(self, fitted: Fitted) -> bool:
        """The frame works the signals, and one key hushes every bell."""
        words = commands.for_line(self.port, fitted.words(fitted.knob.verbs[0]))
        try:
            commands.parse(self.cabin.spec, words)
        except BadInput:
            return False
        return fitted.knob.verb != "hush"


class CabinModel(PanelModel):
    """Its own apparatus is the frame. It owns the instruments, and the chosen lever and line."""

    def __init__(self, driver: Driver, spec: CabinSpec) -> None:
        self.spec, self.station = spec, spec.station
        self.instruments: list[InstrumentModel] = []
        super().__init__(driver, spec.name, spec.frame, Face((), ()))
        self.instruments = [InstrumentModel(self, port) for port in spec.ports]
        self.levers = list(self.station.levers.values())
        self.handles = [[*own] for _, own in groupby(self.levers, lambda each: each.number)]
        """By number from 1: a lever, or the two that one electric handle serves."""
        ends = {route.track for route in slotted(self.station)}
        self.tracks = [track.name for track in spec.plan.tracks if track in ends]
        """Those for which it asks or gives slots."""
        self.lever = next((each for each in self.levers if each.job != "slot"), self.levers[0])
        self.instrument = next(iter(self.instruments), None)
        """A middle cabin may have none."""

    def forget(self) -> None:
        super().forget()
        for each in self.instruments:
            each.forget()

    @property
    def parts(self) -> dict[str, PanelModel]:
        return {"": self, **{each.port.line: each for each in self.instruments}}

    @property
    def shown(self) -> dict[str, str]:
        view = self.view
        return view.indications if view else {}

    @property
    def desk(self) -> DeskView:
        view = self.view
        return view.desk if view and view.desk else DeskView()

    def is_reversed(self, lever: str, shown: dict[str, str]) -> bool:
        return shown.get(named("lever", lever)) == "reversed"

    def hinted_lever(self, view: PostView) -> str:
        """The one that the hint would have worked next."""
        verb, name, *_ = (*view.hint.words, "", "")
        if view.robot or verb not in ("pull", "restore", "set", "unset"):
            return ""
        if verb in ("pull", "restore"):
            return name
        if name not in self.station.worked:
            return ""
        order = self.station.order_of(self.station.routes[name])
        wanted = order if verb == "set" else [(each, False) for each, _ in reversed(order)]
        return next((n for n, over in wanted if self.is_reversed(n, view.indications) != over), "")

    def turn_to(self, words: tuple[str, ...]) -> None:
        """Choose the lever or the instrument that these words are about."""
        verb, name, *more = (*words, "", "")
        if verb in _ABOUT_A_LEVER:
            self.lever = self.station.levers.get(name, self.lever)
        elif (line := more[0] if name == "from" else name) in self.spec.places:
            self.instrument = self.instruments[self.spec.places[line]]

    async def throw(self, lever: Lever) -> None:
        self.lever = lever
        if self.view is None:
            self.say(tr(phrase("{post} does not answer.", post=self.name)), alarming=True)
        else:
            verb = "restore" if self.is_reversed(lever.name, self.shown) else "pull"
            if not await self.send(self.name, (verb, lever.name)) and verb == "pull":
                self._add_numbers(lever)

    def _add_numbers(self, lever: Lever) -> None:
        """A refusal goes by names, and points 6 need not be lever 6."""
        station, shown = self.station, self.shown
        needs = (*plates.normal(station, lever), *plates.before(station, lever))
        unmet = " ".join(plates.numbers(station, n) for n in needs if not plates.is_met(n, shown))
        if unmet:
            said = tr(phrase("By number, work {levers} first.", levers=unmet))
            self.message = self.message._replace(text=f"{self.message.text} {said}")

    def _heard_by(self, event: Event) -> tuple[PanelModel, int]:
        if (place := self.spec.places.get(str(event.args.get("on")))) is None:
            return self, event.side
        return self.instruments[place], self.spec.ports[place].outward

    def _worded(self, event: Event) -> str:
        """What the fitter or the station master does is no deed of this cabin's."""
        return tr(event) if event.id in (MASTER.id, PERMIT.id) else super()._worded(event)

    def _news(self, change: Event) -> str:
        part, _ = self._heard_by(change)
        if part is self:
            return tr(change) if "route" in change.args or change.id == SHOWS.id else ""
        news = part.news_of(change)
        return tr(phrase("Line {line}: {what}", line=change.args["on"], what=news)) if news else ""


def model_for(driver: Driver, name: str) -> PanelModel:
    index = driver.plan.index(name)
    if cabin := driver.plan.cabin(index):
        return CabinModel(driver, cabin)
    apparatus = driver.plan.apparatus(index)
    return PanelModel(driver, name, apparatus, face_for(apparatus.spec))
