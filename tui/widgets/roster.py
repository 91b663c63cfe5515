"""A row for each post: its health, and in each direction its signal and the section ahead.

Under them, where there is a timetable, a row has the lateness of its trains.
"""

from textual.geometry import Region

from post.apparatus.design import Design, key
from post.apparatus.roles import Fact
from post.phrases import phrase, term
from post.station.names import apart
from post.views import PostView
from tui.canvas import Canvas, clipped, width_of
from tui.language import faults_of, lateness, tr
from tui.names import shortened
from tui.next_trains import ink_of, timetabled
from tui.session_state import SessionState
from tui.widgets.banner import link_words
from tui.widgets.drawn import Drawn

_SECTIONS = {
    "clear": ("□", term("clear"), "dim"),
    "granted": ("◧", term("granted"), "green"),
    "occupied": ("■", term("occupied"), "red"),
}


def ahead_of(design: Design, view: PostView, d: int) -> str:
    """The section ahead as the post has it: by its book where that governs, or its instrument."""
    if (booked := view.indications.get(key("ahead", d), "")) in _SECTIONS:
        return booked
    for role in (Fact.AHEAD_BLOCKED, Fact.AHEAD_OCCUPIED):
        if (taken := design.says(role, d, view.indications)) is not None:
            return "occupied" if taken else "clear"
    return ""


def _routes(view: PostView) -> str:
    """A cabin has no directions: its row lists the routes that are locked, and slot calls."""
    shown = ((*apart(name), word) for name, word in view.indications.items())
    locked = [name for what, name, word in shown if (what, word) == ("route", "locked")]
    calls = [each.call for each in view.desk.ringing if each.call] if view.desk else []
    marks = [*(f"━{name}" for name in locked), *(f"☎ {c.code} {c.train}" for c in calls)]
    if not marks:
        return tr(phrase("cabin: no route is locked"))
    return tr(phrase("cabin: {routes}", routes=" ".join(marks)))


class Roster(Drawn):
    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session = session
        self._timetabled = False

    @property
    def rows(self) -> int:
        """That it would like. Once it has had a row for lateness it keeps it."""
        driver = self.session.driver
        self._timetabled = self._timetabled or bool(timetabled(driver.world()))
        return len(driver.plan.posts) + 1 + self._timetabled

    def draw(self, canvas: Canvas) -> None:
        names, place, rows = self.session.driver.plan.names, self.session.place, canvas.height - 1
        if self._timetabled and rows > 1:
            self._lateness(canvas, rows)
            rows -= 1
        wide = min(max(11, *map(width_of, names)), max(14, canvas.width // 5))
        each = min(44, (canvas.width - wide - 19) // 2)
        columns = (3, 5 + wide, canvas.width - 2 * each, canvas.width - each)
        columns = (*columns[:2], min(columns[2], wide + 50), min(columns[3], wide + 50 + each))
        first = max(0, min(place - rows // 2, len(names) - rows))
        count = f" {place + 1}/{len(names)}" * (rows < len(names))
        canvas.fill(Region(0, 0, canvas.width, 1), "cabinet")
        headings = (
            tr(phrase("Post")) + count,
            tr(phrase("Health")),
            tr(phrase("Direction {direction}", direction=1)) + " ▶",
            "◀ " + tr(phrase("Direction {direction}", direction=2)),
        )
        for x, heading in zip(columns, headings, strict=True):
            canvas.put(x, 0, heading, "brass")
        for y, post in enumerate(range(first, min(len(names), first + rows)), 1):
            canvas.targets[str(post)] = Region(0, y, canvas.width, 1)
            canvas.put(1, y, "»" * (post == place), "brass bold")
            name = shortened(names[post], wide, names)
            canvas.put(3, y, name, "brass bold" if post == place else "text")
            health, ink = self._health(post, columns[2] - columns[1] - 1)
            canvas.put(columns[1], y, clipped(health, columns[2] - columns[1] - 1), ink)
            view = self.session.driver.post(names[post])
            cabin = self.session.driver.plan.cabin(post)
            if view and cabin:
                stale = bool(self.session.driver.trouble(names[post]))
                text = clipped(_routes(view), canvas.width - columns[2] - 1)
                canvas.put(columns[2], y, text, "rail" if stale else "text")
            for d in (1, 2) if view and not cabin else ():
                assert view is not None
                x, stale = columns[1 + d], bool(self.session.driver.trouble(names[post]))
                for text, ink, width in self._states(post, view, d):
                    if x + width_of(text) <= columns[1 + d] + each:
                        canvas.put(x, y, text, "rail" if stale else ink)
                    x += width

    def _lateness(self, canvas: Canvas, y: int) -> None:
        """The latest first, with a count of those for which there is no room."""
        every = timetabled(self.session.driver.world())
        trains = sorted((t for t in every if t.late or t.stage != "booked"), key=lambda t: -t.late)
        x = canvas.put(1, y, "◷ ", "brass")
        if not trains:
            canvas.put(x, y, tr(phrase("No train of the timetable is running.")), "dim")
        for place, train in enumerate(trains):
            number, late = (
                shortened(train.number, 8, (t.number for t in trains)),
                lateness(train.late),
            )
            if x + width_of(f"{number}: {late}") > canvas.width - 8:
                canvas.put(x, y, f"+{len(trains) - place}", "dim")
                break
            x = canvas.put(
                canvas.put(x, y, f"{number}: ", "text bold"), y, late, ink_of(train.late)
            )
            x += 3

    def _health(self, post: int, room: int) -> tuple[str, str]:
        driver, name = self.session.driver, self.session.driver.plan.names[post]
        view = driver.post(name)
        if view is None or driver.trouble(name):
            return f"✖ {tr(phrase('LOST'))}", "red bold"
        if not driver.world().posts[post].heard:
            return f"✖ {tr(phrase('SILENT'))}", "red bold"
        if view.faults or view.notice:
            fault = next(faults_of(view), tr(phrase("blocked")))
            return f"▲ {fault}", "yellow bold"
        manned = driver.plan.cabin(post) or driver.plan.apparatus(post).design.telephone
        worked = tr(
            term("automatic") if not manned else term("robot") if view.robot else term("by hand")
        )
        whole = f"● {worked}  {link_words(driver.link(name))}".rstrip()
        return whole if width_of(whole) <= room else f"● {worked}", "green"

    def _states(self, post: int, view: PostView, d: int) -> list[tuple[str, str, int]]:
        shown, design = view.indications, self.session.driver.plan.apparatus(post).design
        if design.says(Fact.SWITCHED_OUT, d, shown):
            return [(tr(phrase("switched out")), "dim", 0)]
        is_open = design.says(Fact.SIGNAL_OPEN, d, shown)
        states = [
            (tr(term("open") if is_open else term("closed")), "green" if is_open else "red", 7)
        ]
        departs = self.session.driver.plan.specs[post].departs(d)
        mark, word, ink = _SECTIONS.get(
            ahead_of(design, view, d) if departs else "", ("", "", "dim")
        )
        states.append((f"{mark} {tr(word)}".strip(), ink, 11))
        if design.says(Fact.ANNOUNCED, d, shown):
            states += [("●", "blue", 2), (tr(phrase("announced")), "blue", 0)]
        return states
