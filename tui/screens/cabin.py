"""A cabin's panel: the station's diagram, the lever frame, and an instrument for each line."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.events import Key

from line.driver import LINE
from post.phrases import phrase, plural, term
from post.station.names import apart
from tui.cabin import levers, menu, slot_board, slot_calls
from tui.cabin.choices import Menu, Option
from tui.cabin.diagram import StationDiagram
from tui.cabin.electric import ElectricFace
from tui.cabin.fittings import Fittings
from tui.cabin.instruments import CABINET_ROWS, Instruments
from tui.cabin.legend import legend
from tui.cabin.model import CabinModel
from tui.language import tr
from tui.screens.help import HelpScreen, keys_of, last_message
from tui.screens.post import FIRST_KEYS, HOLD, LATER_KEYS, PostScreen
from tui.session_state import SessionState
from tui.station.grid import rows_for
from tui.widgets.banner import Banner
from tui.widgets.drawn import Drawn
from tui.widgets.keys import Keys
from tui.widgets.notes import Notes

_MOST_ROWS_OF_LINES = 3
_SAME_STROKE_MS = 1000
_IN_ORDER = ("menu", "lever", "page", "line", "throw", "next_step", "hold", "hush")
_MENU_STEPS = {"left": -1, "up": -1, "right": 1, "down": 1, "tab": 1, "pageup": -9, "pagedown": 9}


class CabinScreen(PostScreen):
    DEFAULT_CSS = "CabinScreen Notes { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        *FIRST_KEYS,
        Binding(
            "s",
            "menu('route')",
            term("Route"),
            tooltip=term("Sets a whole route: choose a signal, and then where it is to lead."),
        ),
        Binding(
            "u", "menu('unset')", term("Unset"), tooltip=term("Puts back every lever of a route.")
        ),
        Binding(
            "v",
            "menu('slots')",
            show=False,
            tooltip=term("Lists what can be said on the slot telephone."),
        ),
        Binding(
            "right",
            "lever(1)",
            term("Lever"),
            key_display="←→",
            tooltip=term("Chooses a lever. PgUp and PgDn go further."),
        ),
        Binding("left", "lever(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding(
            "space",
            "throw",
            show=False,
            key_display="␣ 0-9",
            tooltip=term("Works the chosen lever. Typing a lever's number works that one."),
        ),
        Binding(
            "down",
            "line(1)",
            term("Instr."),
            key_display="↑↓",
            tooltip=term("Chooses the instrument that the letters work."),
        ),
        Binding("up", "line(-1)", show=False),
        *LATER_KEYS,
        Binding("h", "hush", show=False, tooltip=term("Silences the bell.")),
        Binding(
            "z",
            "menu('unseal')",
            term("Seal"),
            tooltip=term("Breaks a seal to free a locked route. It is counted."),
        ),
        Binding(
            "k",
            "menu('crank')",
            term("Crank"),
            tooltip=term("Has failed points worked by hand, or gives them back to the frame."),
        ),
        Binding(
            "i",
            "menu('order')",
            term("Order"),
            tooltip=term("Orders a train past a closed signal, at sight."),
        ),
        Binding(
            "o",
            "menu('shunting')",
            term("Shunt"),
            tooltip=term("Has a train shunted to another track, run round, or sent on its way."),
        ),
        Binding(
            "p",
            "menu('permits')",
            term("Work"),
            tooltip=term("Permits to work, and the wedge or red plate of the chosen lever."),
        ),
        Binding(
            "j",
            "menu('keys')",
            show=False,
            tooltip=term("The frame's keys, fuses, sealed switches and seals."),
        ),
        Binding(
            "shift+right",
            "pan(1, 0)",
            show=False,
            key_display="⇧←↑↓→",
            tooltip=term("Scrolls a diagram that does not fit."),
        ),
        Binding("shift+left", "pan(-1, 0)", show=False),
        Binding("shift+down", "pan(0, 1)", show=False),
        Binding("shift+up", "pan(0, -1)", show=False),
        HOLD,
    ]

    def __init__(self, session: SessionState, cabin: CabinModel) -> None:
        super().__init__(session)
        self.cabin, hints = cabin, not session.tutor
        self._number_ends = 0
        self._diagram = StationDiagram(cabin)
        face = ElectricFace if cabin.station.plan.frame == "electric" else levers.Levers
        self._levers, self._instruments = face(cabin, hints), Instruments(cabin, hints)
        self._fittings, self._slots = Fittings(cabin), slot_board.SlotBoard(cabin, hints)
        self._fitted = self._fittings.rows

    def compose(self) -> ComposeResult:
        yield Banner(self.session, self._heading, self.cabin.name)
        yield self._diagram
        yield self._levers
        yield self._fittings
        yield self._slots
        yield self._instruments
        yield Notes(self.session)
        yield Keys()

    def arrange_for(self, width: int, height: int) -> None:
        """Each part has its least, and then grows in turn while there is room."""
        station, lines = self.cabin.station, len(self.cabin.instruments)
        self._fitted, cabinets = self._fittings.rows, CABINET_ROWS * bool(lines)
        rows = {
            "diagram": 5,
            "levers": levers.LOW,
            "fittings": self._fitted,
            "slots": slot_board.ROWS * bool(self.cabin.tracks),
            "lines": min(lines, _MOST_ROWS_OF_LINES) + bool(lines),
        }
        spare = height - 5 - sum(rows.values())
        for part, wanted, in_part in (
            ("diagram", rows_for(station, 2), True),
            ("notes", 1, False),
            ("lines", min(lines + bool(lines), CABINET_ROWS - 1), True),
            ("levers", levers.LOW + 1, False),
            ("levers", (levers.TALL - 2) * (station.plan.frame == "electric"), False),
            ("lines", cabinets, False),
            ("levers", levers.TALL - 2, False),
            ("diagram", rows_for(station, 3), False),
            ("notes", 2, False),
            ("levers", levers.TALL - 1, False),
            ("diagram", rows_for(station, 4) + 2, True),
            ("lines", cabinets + 2 * bool(lines), False),
            ("levers", levers.TALL, False),
        ):
            more = max(0, wanted - rows.setdefault(part, 0))
            more = min(more, spare) if in_part or more <= spare else 0
            rows[part], spare = rows[part] + more, spare - more
        for part, widget in (
            ("diagram", self._diagram),
            ("levers", self._levers),
            ("fittings", self._fittings),
            ("slots", self._slots),
            ("lines", self._instruments),
        ):
            widget.styles.height, widget.display = rows[part], bool(rows[part])
        self.query_one(Keys).display = not self.session.tutor or height >= 27

    def redraw(self) -> None:
        if self._fitted != self._fittings.rows:
            self.fit()
        super().redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if (action == "line" and not self.cabin.instruments) or (
            parameters == ("slots",) and not self.cabin.tracks
        ):
            return False
        if action in ("telephone", "hush"):
            designs = (each.apparatus.design for each in self.cabin.instruments)
            if not any(
                d.telephone if action == "telephone" else "bell" in d.indicators for d in designs
            ):
                return False
        return super().check_action(action, parameters)

    async def on_key(self, key: Key) -> None:
        char, typed, self._levers.typed = key.character or "", self._levers.typed, ""
        until, self._number_ends = self._number_ends, 0
        sided, self._levers.sided = self._levers.sided, False
        instrument = self.cabin.instrument
        if self._levers.menu:
            await self._in_the_menu(self._levers.menu, key.key)
        elif typed and key.key in ("left", "right") and self.cabin.lever.throw:
            await self.cabin.throw(self.cabin.handles[int(typed) - 1][key.key == "right"])
        elif char == " " and self.cabin.driver.now() < until:
            pass  # It ends a number that needed no ending, and must not undo that lever.
        elif char.isascii() and char.isdigit():
            await self._type(char if sided else typed + char)
        elif instrument and char in instrument.knobs:
            await self.work(instrument, char)
        elif char and char in slot_calls.KEYS and self.cabin.tracks and not self.session.player:
            await self._offer(slot_calls.by_key(self.cabin, char))
        elif action := self._action_of(key.key):
            # A binding runs only once its key has reached the app, so later keys overtake it.
            if action.startswith(_IN_ORDER):
                await self.run_action(action)
            else:
                self.redraw()
                return
        elif len(owners := [each for each in self.cabin.instruments if char in each.knobs]) == 1:
            # A knob that one instrument alone has needs no choosing of that instrument.
            self.cabin.instrument = owners[0]
            await self.work(owners[0], char)
        key.stop()
        self.redraw()

    def _action_of(self, key: str) -> str:
        active = self.active_bindings.get(key)
        return active.binding.action if active else ""

    async def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        (what, name), cabin, listed = apart(pressed.key), self.cabin, self._levers.menu
        self._levers.typed, self._levers.sided = "", False
        if what == "option" and listed:
            await self._take(listed.options[int(name)])
        elif what in ("signal", "to"):
            await self._point_at(what, name)
        elif what in ("say", "track"):
            await self._telephone(what, name)
        elif what == "lever" and name not in cabin.station.levers:
            theirs = cabin.station.plan.cabin_names[cabin.station.layout.cabin_of[name]]
            cabin.say(tr(phrase("Cabin {cabin} works {name}.", cabin=theirs, name=name)))
        elif what == "lever":
            self._show(None)
            cabin.lever = cabin.station.levers[name]
            if not (pressed.hold or self.session.player):
                await cabin.throw(cabin.lever)
        elif what == "scroll":
            self.action_lever(int(name))
        elif what == "pan":
            self.action_pan(*map(int, name.split()))
        elif what in ("line", "knob"):
            place, cap = apart(name)
            cabin.instrument = instrument = cabin.instruments[int(place)]
            if cap in instrument.knobs:
                await self.work(instrument, cap, pressed.hold)
            elif cap:
                self.app.simulate_key(cap)
        elif what != "option":
            self.app.simulate_key({"Enter": "enter", "␣": "space"}.get(what, what))
        self.redraw()

    def action_help(self) -> None:
        sections = [last_message(self.cabin), keys_of(self), *legend(self.cabin)]
        self.app.push_screen(HelpScreen(sections))

    async def action_next_step(self) -> None:
        if (view := self.cabin.view) and not self.session.tutor:
            self.cabin.turn_to(view.hint.words)
        await super().action_next_step()

    def action_lever(self, step: int) -> None:
        every = self.cabin.levers
        self.cabin.lever = every[max(0, min(every.index(self.cabin.lever) + step, len(every) - 1))]
        self.redraw()

    def action_page(self, step: int) -> None:
        self.action_lever(step * self._levers.in_view)

    def action_pan(self, across: int, down: int) -> None:
        self._diagram.pan(across, down)
        self.redraw()

    def action_line(self, step: int) -> None:
        every = self.cabin.instruments
        if chosen := self.cabin.instrument:
            self.cabin.instrument = every[(every.index(chosen) + step) % len(every)]
        self.redraw()

    async def action_throw(self) -> None:
        await self.cabin.throw(self.cabin.lever)
        self.redraw()

    async def action_hush(self) -> None:
        await self.send(self.cabin.name, "hush")

    def action_menu(self, name: str) -> None:
        self._show(menu.MENUS[name](self.cabin))
        self.redraw()

    async def _type(self, digits: str) -> None:
        """A lever is worked as soon as its number can be no other's beginning."""
        number, count = int(digits), len(self.cabin.handles)
        if number > count:
            said = phrase(
                "There is no lever {number}. The last is {last}.", number=number, last=count
            )
            self.cabin.say(tr(said), alarming=True)
        elif number:
            handle, shown = self.cabin.handles[number - 1], self.cabin.shown
            thrown = [each for each in handle if self.cabin.is_reversed(each.name, shown)]
            self.cabin.lever = (thrown or handle)[0]
            if number * 10 <= count:
                self._levers.typed = digits
            elif len(handle) > 1 and not thrown:
                self._levers.typed, self._levers.sided = digits, True
            elif not self.session.player:
                self._number_ends = self.cabin.driver.now() + _SAME_STROKE_MS
                await self.cabin.throw(self.cabin.lever)

    def _show(self, listed: Menu | None) -> None:
        if listed and not listed.options:
            self.cabin.say(tr(listed.if_empty or ""))
            listed = None
        self._levers.menu, self._diagram.proposed = listed, listed.marked.route if listed else None
        if listed:
            self.cabin.lever = self.cabin.station.levers.get(listed.marked.lever, self.cabin.lever)

    async def _in_the_menu(self, listed: Menu, key: str) -> None:
        if key in _MENU_STEPS:
            listed.place = (listed.place + _MENU_STEPS[key]) % len(listed.options)
            self._show(listed)
        elif key in ("enter", "space"):
            await self._take(listed.marked)
        elif key in map(str, range(1, len(listed.options) + 1)):
            await self._take(listed.options[int(key) - 1])
        elif not key.isdigit():
            self._show(None)

    async def _take(self, option: Option) -> None:
        self._show(option.opens)
        if option.words:
            self.cabin.turn_to(option.words)
            await self.send(LINE if option.for_the_line else self.cabin.name, *option.words)

    async def _offer(self, listed: Menu) -> None:
        """A list of one needs no choosing."""
        if len(listed.options) == 1:
            await self._take(listed.marked)
        else:
            self._show(listed)

    async def _telephone(self, what: str, name: str) -> None:
        if self.session.player:
            return
        if what == "track":
            self._show(slot_calls.telephone(self.cabin, name))
        for saying in self._slots.offered[int(name) :][:1] if what == "say" else ():
            await self._take(saying.option)

    async def _point_at(self, what: str, name: str) -> None:
        """A click on a signal asks where to, and a click on one of its destinations answers."""
        listed = self._levers.menu
        for option in listed.options if listed and listed.signal else ():
            route = option.route
            ends = (route.onward,) if route and what == "signal" else ()
            if route and name in (ends or (route.line or route.track.name,)):
                await self._take(option)
                return
        if what == "signal" and not self.session.player:
            self._show(menu.destinations(self.cabin, name))

    def _heading(self) -> tuple[str, str]:
        view, count = self.cabin.view, len(self.cabin.handles)
        worked = term("ROBOT") if view and view.robot else term("by hand")
        plan = self.cabin.station.plan
        cabin = phrase("cabin of {station}", station=plan.name) if plan.cabins else phrase("cabin")
        size = plural("{count} lever", "{count} levers", count)
        if plan.frame == "electric":
            size = plural("{count} field", "{count} fields", count)
        parts = (worked, cabin, size)
        return self.cabin.name, self.lesson_heading() or " · ".join(tr(each) for each in parts)
