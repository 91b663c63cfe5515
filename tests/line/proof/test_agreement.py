"""The prover and the simulator each have rules of movement and of hazards. They must agree.

The prover's `Railway` is walked at random on the swarm's lines, and each move is made again in a
`World`, with trains moved by hand. No post runs: the test says what each one shows.
BLOCKTEL_SEEDS=2000 in the environment tries that many lines.
"""

import os
from collections import Counter
from random import Random

import pytest

from line.proof import railway
from line.proof.probe import cone
from line.proof.railway import Occupation, Railway
from line.proof.stretch import stretches
from line.world.world import World
from post.apparatus.design import Site, key
from post.apparatus.roles import Act
from post.views import Report
from tests.line.helpers import make_plan
from tools.swarm.lines import draw_line

SEEDS = range(max(150, int(os.environ.get("BLOCKTEL_SEEDS", "0"))))
TRAINS, MOVES = 4, 40
# These keep a signaller from some moves. They say nothing of what a train can do.
CONDUCT = frozenset({"siding-covered"})


class Walk:
    """One stretch, in the prover and in a world. `met` counts what has been compared."""

    def __init__(self, stretch, random, met):
        self.stretch, self.plan, self.random, self.met = stretch, stretch.plan, random, met
        self.railway, self.occupation = Railway(stretch, CONDUCT), Occupation(TRAINS)
        self.world, self.trains = World(self.plan), []
        self.worked = Counter()
        self.cones = [cone(stretch.part(place)) for place in range(len(stretch.posts))]
        self.show()

    def run(self):
        for _ in range(MOVES):
            self.perhaps_switch()
            moves = list(self.railway.moves(self.occupation))
            # A walk ends at its first hazard, so most steps keep clear of one.
            safe = [each for each in moves if not each[0].hazard]
            moves = safe if safe and self.random.random() < 0.85 else moves
            if not moves or self.make(*self.random.choice(moves)):
                return

    def perhaps_switch(self):
        place = self.random.randrange(len(self.stretch.posts))
        inside = 0 < place < len(self.stretch.posts) - 1
        temporary = inside and self.plan.posts[self.stretch.posts[place]].temporary
        # A post's own locks, which are not run here, keep it from switching under a train.
        if temporary and not self.occupation.trains and self.random.random() < 0.7:
            self.occupation = self.railway.worked(self.occupation, place, "switch-out")
            self.show()

    def show(self, more=()):
        """Every signal is closed, but for what `more` has, by post."""
        out = {self.stretch.posts[place] for place in self.occupation.out}
        out |= {self.plan.index(name) for name in self.stretch.switched_out}
        for post in range(len(self.plan.posts)):
            shows = {word for at, word in more if at == post}
            shows |= {*self.plan.apparatus(post).design.outer_signals.values()}
            shows |= {key("battery", d) for d in self.plan.apparatus(post).design.batteries}
            shows |= {key("out", d) for d in (1, 2) if post in out}
            if self.plan.names[post] in self.stretch.switched_out:
                shows |= {key("signal", d) for d in (1, 2)}
            self.world.report(post, Report(frozenset(shows)), 0)

    def do(self, statement):
        return self.world.command(statement.split(), 0)

    def trodden(self):
        return Counter(
            {
                (place, name): count
                for place, post in enumerate(self.stretch.posts)
                for name, count in self.world.outlook(post, 0).treadles.items()
                if not self.is_left_out(place, name)
            }
        )

    def is_left_out(self, place, name):
        """The prover works no treadle at a disc or a distant, which is sound only while each
        frees nothing, or else does what a control does that the prover may work at any time."""
        design = self.design(place)
        treadle = design.treadles[name]
        if treadle.site not in (Site.DISC, Site.DISTANT):
            return False
        # The push-button announces a train as the treadle does, and the points close the disc.
        controls = design.controls.values()
        by_hand = any(c.role is Act.CALL_FOR_CURRENT or c.verb == "siding" for c in controls)
        idle = self.cones[place].isdisjoint(treadle.inputs)
        return idle or (treadle.site is Site.DISC and by_hand)

    def statement(self, move):
        start, end = move.start, move.end
        name = self.stretch.names[start.post]
        if start.where == "yard":
            self.trains.append(start)
            added = f"train {len(self.trains)} from {name} direction {start.direction} by-hand"
            assert self.do(added).status == "done"
        number = self.trains.index(start) + 1
        self.trains[number - 1] = end
        loop = start.where == "section" and self.plan.specs[self.plan.index(name)].has_loop
        how = {"over": "over", "siding": "into"}.get(end and end.where, "into" if loop else "past")
        self.met["loop" if loop else f"{start.where} {how}"] += 1
        return f"move train {number} {how} {name}"

    def make(self, move, senses, after):
        """Says whether the move was a hazard."""
        statement = self.statement(move)
        needs = [(self.stretch.posts[at], word) for at, sense in senses for word, _ in sense.needs]
        if needs:
            assert self.do(statement).status == "refused", f"{statement} without {needs}"
        self.show(needs)
        assert self.do(statement).status == "done", f"{statement} with {needs}"
        self.occupation = after
        self.show()

        self.compare_treadles(senses, statement)
        hazards = {hazard.kind for hazard in self.world.view(0).hazards}
        assert move.hazard in hazards if move.hazard else not hazards, f"hazards of {statement}"
        self.met[move.hazard, bool(after.out)] += 1
        self.compare_track_circuits()
        return bool(move.hazard)

    def compare_treadles(self, senses, statement):
        worked = [(at, name) for at, sense in senses for name in sense.treadles]
        self.met.update(name.partition(".")[0] for _, name in worked)
        self.worked.update(2 * worked)  # each is pressed and then freed
        # The prover works an approach treadle as the train reaches the post. In a short section
        # it lies so far out that the train is over it as soon as it is in.
        # So it does the entry treadle, if that lies at a station which is switched out.
        early_sites = [Site.APPROACH] + [Site.SECTION_ENTRY] * bool(self.stretch.switched_out)
        early = Counter(
            2
            * [
                (spot.post, name)
                for spot in self.occupation.trains
                for name, treadle in self.design(spot.post).treadles.items()
                if (spot.where, spot.direction) == ("section", treadle.direction)
                and treadle.site in early_sites
            ]
        )
        assert self.worked <= self.trodden() <= self.worked + early, f"treadles of {statement}"

    def design(self, place):
        return self.plan.apparatus(self.stretch.posts[place]).design

    def compare_track_circuits(self):
        self.world.changed_posts()
        for place, post in enumerate(self.stretch.posts):
            for d in self.stretch.directions:
                if key("rails", d) in self.design(place).conditions:
                    flows = key("rails", d) in self.world.outlook(post, 0).conditions
                    assert flows == self.railway.allows(self.occupation, place, "rails", d)
                    self.met["rails", flows] += 1


def walk(seeds):
    met = Counter()
    for seed in seeds:
        random = Random(seed)
        top, posts = draw_line(random, temporary=True)
        for stretch in stretches(make_plan(*posts, **top), whole=True):
            try:
                Walk(stretch, random, met).run()
            except AssertionError as error:
                error.add_note(f"seed {seed}, {stretch.title}: {top} {posts}")
                raise
    return met


def test_both_work_the_same_treadles_stop_at_the_same_signals_and_find_the_same_hazards():
    met = walk(SEEDS)
    moves = {"yard past", "section past", "section over", "over past", "over into", "siding past"}
    hazards = {(kind, out) for kind in ("", "following", "head-on") for out in (False, True)}
    others = {"loop", "passage", "entry", ("rails", True), ("rails", False)}
    assert moves | hazards | others <= set(met)


def treadles_but_for(site):
    whole = Railway._treadles

    def treadles(self, post, d, *args, **more):
        design = self._designs[post]
        found = whole(self, post, d, *args, **more)
        return tuple(name for name in found if design.treadles[name].site is not site)

    return treadles


def hazards_but_for(kind):
    whole = Railway._hazard
    return lambda *args: "" if (found := whole(*args)) == kind else found


def ignoring_signals(self, stretch, without, whole=Railway.__init__):
    whole(self, stretch, without | {"drivers-obey"})


@pytest.mark.parametrize(
    ("owner", "name", "wrong"),
    [
        (Railway, "_treadles", treadles_but_for(Site.BEFORE_POINTS)),
        (Railway, "_treadles", treadles_but_for(Site.APPROACH)),
        (Railway, "_hazard", hazards_but_for("following")),
        (Railway, "_hazard", hazards_but_for("head-on")),
        (Railway, "_section", lambda self, gap, out: (gap, gap + 1)),
        (Railway, "__init__", ignoring_signals),
        (railway, "_gap", lambda spot: spot.post - 1),
    ],
)
def test_a_wrong_rule_in_the_prover_is_found(monkeypatch, owner, name, wrong):
    monkeypatch.setattr(owner, name, wrong)
    with pytest.raises(AssertionError):
        walk(SEEDS)


@pytest.mark.parametrize(
    "misread",
    [
        lambda shows: shows | {key("signal", 2)},
        lambda shows: shows | {key("siding", 1)},
        lambda shows: shows - {key("out", 1), key("out", 2)},
        lambda shows: shows - {key("battery", 1)},
    ],
    ids=["runs a signal", "ignores the points", "ignores a closed post", "loses a battery"],
)
def test_a_wrong_rule_in_the_world_is_found(monkeypatch, misread):
    def report(self, post, told, now, whole=World.report):
        whole(self, post, Report(misread(told.shows)), now)

    monkeypatch.setattr(World, "report", report)
    with pytest.raises(AssertionError):
        walk(SEEDS)
