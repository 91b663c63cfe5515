"""A strip of track with its signals and trains. Each section has the same width on screen."""

from bisect import bisect_right
from collections import defaultdict

from line.driver import LINE, Driver
from line.plan.model import Plan
from line.plan.track import route
from line.track.limits import boards
from line.track.obstacles import Flag, Obstacle
from line.world.views import TrainView, WorldView
from post.apparatus.design import key
from post.phrases import term
from post.spec import DIRECTIONS
from tui.canvas import Canvas, width_of
from tui.language import tr
from tui.line_view import line_view
from tui.names import shortened
from tui.widgets.drawn import Drawn

LOW, TALL = 5, 9
HALT = "▬"
_MARGIN = 10
_AT_SIGHT = term(" at sight")
_BOARDS = {
    "warning": ("▼", "yellow reverse bold"),
    "resume": ("▲", "green reverse bold"),
    "works": ("⚒", "white reverse bold"),
}
_FLAGS = {"red": "⚑", "yellow": "⚐", "green": "✓"}
_ARMS = {
    # By direction, and whether open: a hanging arm is open, a level one closed.
    (1, False): ("━━●", "  │"),
    (1, True): (" ╱○", "╱ │"),
    (2, False): ("●━━", "│  "),
    (2, True): ("○╲ ", "│ ╲"),
}


class TrackStrip(Drawn):
    def __init__(self, driver: Driver, line: Plan, posts: range, own: int) -> None:
        super().__init__()
        self.driver, self.line, self.posts, self.own = driver, line, posts, own

    def draw(self, canvas: Canvas) -> None:
        canvas.faded = bool(self.driver.trouble(LINE))
        Sketch(canvas, self.driver, self.line, self.posts, self.own).draw(0, canvas.height >= TALL)


class Sketch:
    """Posts are counted along `line`, which in a network is one of several."""

    def __init__(
        self, canvas: Canvas, driver: Driver, line: Plan, posts: range, own: int | None
    ) -> None:
        self.canvas, self.plan = canvas, line
        self.posts, self.own = posts, own
        self.blocked: set[tuple[int, int]] = set()
        """Each post and direction whose section ahead is to be marked."""
        self.world: WorldView = line_view(driver, line)
        self.step = (canvas.width - 1 - 2 * _MARGIN) / max(1, len(posts) - 1)
        self.metres = [self._metres(self.plan.posts[post].km) for post in posts]

    def draw(self, top: int, tall: bool) -> None:
        self.tall = tall
        first = top + (4 if tall else 2)
        second = first + (2 if tall and not self.plan.single else 1)
        self.rails = {1: first, 2: first if self.plan.single else second}
        self.beside = {1: first - 1, 2: second + 1}
        self.loop = second
        self._rails()
        self._halts(top)
        for post in self.posts:
            self._name(post, top)
            for d in DIRECTIONS:
                self._signals(post, d)
        self._boards()
        self._trains()
        self._obstacles()

    def _metres(self, km: float) -> float:
        return abs(km - self.plan.posts[0].km) * 1000

    def _column(self, metres: float) -> int:
        at = min(max(bisect_right(self.metres, metres), 1), len(self.metres) - 1) - 1
        share = (metres - self.metres[at]) / (self.metres[at + 1] - self.metres[at])
        return round(_MARGIN + (at + share) * self.step)

    def _of_post(self, post: int) -> int:
        return round(_MARGIN + (post - self.posts[0]) * self.step)

    def _along(self, d: int, metres: float) -> int:
        whole = self._metres(self.plan.posts[-1].km)
        return self._column(metres if d == 1 else whole - metres)

    def _signal_column(self, post: int, d: int) -> int:
        reach = 4 if self.plan.specs[post].has_loop else 0
        return self._of_post(post) + (reach if d == 1 else -reach)

    def _rails(self) -> None:
        canvas, last = self.canvas, len(self.plan.posts) - 1
        for y in set(self.rails.values()):
            canvas.put(1, y, "═" * (canvas.width - 2), "rail")
            canvas.put(0, y, "╞" if self.posts[0] == 0 else "┄", "rail")
            canvas.put(canvas.width - 1, y, "╡" if self.posts[-1] == last else "┄", "rail")
        for post, d in self.blocked:
            if (first := post - (d == 2)) in self.posts[:-1]:
                start, end = self._of_post(first), self._of_post(first + 1)
                canvas.put(start, self.rails[d], "╍" * (end - start), "red")
        for y in set(self.rails.values()):
            for post in self.posts:
                canvas.put(self._of_post(post), y, "╪", "dim")
        for post in self.posts:
            x = self._of_post(post)
            if self.plan.specs[post].has_loop:
                canvas.put(x - 5, self.rails[1], "╦═════════╦", "rail")
                canvas.put(x - 5, self.loop, "╚═════════╝", "rail")
            if post != self.posts[-1] and not self.plan.single:
                for d, arrow in ((1, "▸"), (2, "◂")):
                    canvas.put(x + round(self.step / 2), self.rails[d], arrow, "rail")

    def _halts(self, top: int) -> None:
        """▬ on the rails. Its name stands above, as far as the names beside it leave room."""
        least, most = self.metres[0], self.metres[-1]
        spots = sorted(
            (self._column(metres), halt.name)
            for halt in self.plan.halts
            if least < (metres := self._metres(halt.km)) < most
        )
        # In a tall strip the second row has only the kilometres.
        taken = [
            (self._of_post(post), 4 if self.tall else width_of(self.plan.names[post]) // 2 + 1)
            for post in self.posts
        ]
        for place, (x, name) in enumerate(spots):
            for y in set(self.rails.values()):
                self.canvas.put(x, y, HALT, "white")
            beside = (other for other, _ in spots[:place] + spots[place + 1 :])
            half = min(
                [abs(x - at) - reach - 1 for at, reach in taken]
                + [abs(x - other) // 2 - 1 for other in beside]
            )
            if 2 * half + 1 >= min(4, width_of(name)):
                text = shortened(name, min(24, 2 * half + 1), self.plan.halt_names)
                self.canvas.put(x - width_of(text) // 2, top + self.tall, text, "rail")

    def _name(self, post: int, y: int) -> None:
        seen, canvas = self.world.posts[post], self.canvas
        out = all(key("out", d) in seen.shows for d in DIRECTIONS)
        state = tr(term(" (out)") if out else "" if seen.heard else term(" (SILENT)"))
        room = int(self.step) - 1
        if post in (self.posts[0], self.posts[-1]):
            # The screen's edge pushes it inwards, where its neighbour's name would cover its end.
            room = min(room, _MARGIN + int(self.step) // 2 - 1)
        name = shortened(seen.name, min(30, max(3, room - len(state))), self.plan.names) + state
        ink = "brass bold" if post == self.own else "dim" if seen.heard or out else "red bold"
        width = width_of(name)
        canvas.put(
            max(0, min(self._of_post(post) - width // 2, canvas.width - width)), y, name, ink
        )
        if self.tall:
            km = f"km {self.plan.posts[post].km:g}"
            canvas.centre(self._of_post(post) - 6, 13, y + 1, km, "rail")

    def _signals(self, post: int, d: int) -> None:
        canvas, seen, y = self.canvas, self.world.posts[post], self.beside[d]
        trusted = seen.heard or key("out", d) in seen.shows
        signal, distant = (trusted and key(word, d) in seen.shows for word in ("signal", "distant"))
        x, stand = self._signal_column(post, d), route(self.plan, d)[:: 1 if d == 1 else -1][post]
        design, top = self.plan.apparatus(post).design, y - (self.tall and d == 1)
        if post + (-1 if d == 1 else 1) in self.posts:
            far = max(4, abs(self._along(d, stand.distant) - x))
            at = x - far if d == 1 else x + far
            canvas.put(at, top, *(("◇", "green") if distant else ("◆", "yellow")))
            if self.tall:
                canvas.put(at, y + (d == 2), "│", "dim")
            if key("disc", d) in design.outputs and self.step >= 24:
                clear = trusted and key("disc", d) in seen.shows
                at_disc = at - 3 if d == 1 else at + 3
                canvas.put(at_disc, top, *(("○", "green") if clear else ("●", "red")))
            if self.plan.posts[post].crocodile:
                canvas.put(at - 3 if d == 1 else at + 1, self.rails[d], "∧∧∧", "brass")
        ink = "green bold" if signal else "red bold"
        canvas.rows(x - 2 if d == 1 else x, top, _ARMS[d, signal][: 1 + self.tall], ink)
        if self.step >= 18:
            word = tr("open" if signal else "closed")
            ink = ink if post == self.own else "dim"
            if (x + 8 <= canvas.width) if d == 1 else (x < 7):
                canvas.put(x + 2 * d, top, word, ink)
            else:
                canvas.right(x - 5 + 2 * d, top, word, ink)

    def _boards(self) -> None:
        """On the rails: ▼ warns of a limit, ⚒ begins works, and ▲ ends either."""
        first, last = self._of_post(self.posts[0]), self._of_post(self.posts[-1])
        rows = {1: self.rails[1], 2: self.loop}
        taken: dict[int, list[range]] = {row: [] for row in rows.values()}
        found = boards(self.plan, (*self.plan.limits, *self.world.limits))
        for board in sorted(found):
            shape, ink = _BOARDS[board.kind]
            speeds = "/".join(f"{kmh:g}" for kmh in (board.goods_kmh, board.kmh) if kmh)
            text = f"{shape}{speeds}{':' * (board.temporary and bool(speeds))}"
            at, row = self._along(board.direction, board.at), rows[board.direction]
            if not first - _MARGIN < at < last + _MARGIN:
                continue
            # Drawn wider than it is, it moves on along its way rather than hide another.
            step = 1 if board.direction == 1 else -1
            x = at - len(text) + 1 if step == 1 else at
            while any(x < other.stop and other.start < x + len(text) for other in taken[row]):
                x += step
            taken[row].append(range(x, x + len(text)))
            self.canvas.put(x, row, text, ink)

    def _obstacles(self) -> None:
        """▓ is an obstacle. A flag points the way of its trains, behind its detonators."""
        for flag in self.world.flags:
            if flag.colour in _FLAGS and (spot := self._spot(flag)):
                (x, y), shape, ink = spot, _FLAGS[flag.colour], f"{flag.colour} reverse bold"
                caps = "∘" * len(flag.detonators[:2])
                if flag.direction == 1:
                    self.canvas.put(x - len(caps), y, f"{caps}{shape}›", ink)
                else:
                    self.canvas.put(x - 1, y, f"‹{shape}{caps}", ink)
        for obstacle in self.world.obstacles:
            if spot := self._spot(obstacle):
                self.canvas.put(*spot, "▓", "red bold")

    def _spot(self, thing: Flag | Obstacle) -> tuple[int, int] | None:
        """Its column and row, if it is on this strip."""
        least, most = sorted((self.plan.posts[0].km, self.plan.posts[-1].km))
        if thing.line not in ("", self.plan.name) or not least <= thing.km <= most:
            return None
        x, y = self._column(self._metres(thing.km)), self.rails.get(thing.track, self.rails[1])
        return (x, y) if 0 < x < self.canvas.width - 1 else None

    def _trains(self) -> None:
        waiting: defaultdict[tuple[int, int], list[TrainView]] = defaultdict(list)
        for train in self.world.trains:
            if train.stage in ("yard", "siding") and train.at:
                waiting[self.plan.index(train.at), train.direction].append(train)
            elif train.stage not in ("booked", "arrived"):
                self._running(train)
        for (post, d), trains in waiting.items():
            if post not in self.posts:
                continue
            spec, x, back = self.plan.specs[post], self._signal_column(post, d), 2 * d - 3
            if spec.has_loop:
                y, x = (self.rails[1] if d == 1 else self.loop), x + back
            elif spec.arrives(d):
                y, x = self.beside[d], x + 4 * back
            else:
                y, x = self.rails[d], x + back
            self._train(trains[0], x, y, f"+{len(trains) - 1}" if trains[1:] else "")

    def _running(self, train: TrainView) -> None:
        d, x = train.direction, self._column(self._metres(train.km))
        names, forward = self.plan.names, 3 - 2 * train.direction
        if train.at and names.index(train.at) in self.posts:
            x = self._signal_column(names.index(train.at), d) - forward
        elif train.past and names.index(train.past) in self.posts:
            # A train is drawn longer than it is, yet must look clear of a signal it has passed.
            clear = self._signal_column(names.index(train.past), d) + forward * (
                3 + min(8, width_of(train.number)) + len(tr(_AT_SIGHT)) * train.at_sight
            )
            x = max(x, clear) if d == 1 else min(x, clear)
        if -2 <= x <= self.canvas.width + 1:
            self._train(train, x, self.rails[3 - d if train.wrong_line else d], "")

    def _train(self, train: TrainView, head: int, y: int, more: str) -> None:
        broken = train.stage in ("wrecked", "wagons")
        ink = "red" if broken else "yellow" if train.at_sight or train.wrong_line else "cyan"
        more += tr(_AT_SIGHT) * train.at_sight
        if train.cab == "warning" and not broken:
            ink, more = "yellow", f"{more} ▲cab"
        running = (t.number for t in self.world.trains if t.stage not in ("booked", "arrived"))
        number = "wagons" if train.stage == "wagons" else shortened(train.number, 8, running)
        body = f" {number}{more} "
        if train.direction == 1:
            self.canvas.right(head, y, body, f"{ink} reverse bold")
            self.canvas.put(head, y, "✖" if broken else "▶", ink)
        else:
            self.canvas.put(head, y, "✖" if broken else "◀", ink)
            self.canvas.put(head + 1, y, body, f"{ink} reverse bold")
