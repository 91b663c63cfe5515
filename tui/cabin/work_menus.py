"""The lists for permits and marks, for a frame's keys and switches, and for shunting."""

from collections.abc import Iterator

from post.cabin.permit_words import WORKED_ON, words_of, workable
from post.cabin.permits import described
from post.phrases import Phrase, phrase, term
from post.station.electric import SUPPLIES, positions_of
from post.station.names import apart, named
from post.station.plan import Work
from tui.cabin.choices import Menu, Option
from tui.cabin.fittings import SUPPLY_NAMES
from tui.cabin.model import CabinModel
from tui.language import tr

_NEXT_STAGE = {
    "asked": term("Grant: {work}"),
    "granted": term("Countersign: {work}"),
    "signed": term("Begin: {work}"),
}
_KEYS = {
    ("garage", "ringing"): ("master-key", term("Station master's key for {name}")),
    ("fuse", "blown"): ("fuse", term("Replace the fuse of {name}")),
    ("trailed", "yes"): ("trail-key", term("Trailing key for {name}")),
}


def _hinted(model: CabinModel, menu: Menu) -> Menu:
    words = model.view.hint.words if model.view else ()
    menu.place = next((n for n, e in enumerate(menu.options) if words and e.words == words), 0)
    return menu


def permits(model: CabinModel) -> Menu:
    options = [*_on_permits(model)]
    options.append(Option(tr(phrase("Ask for a permit…")), (), opens=_to_ask(model)))
    desk, name = model.desk, model.lever.name
    for mark, said in (
        ("wedge", phrase("Wedge lever {lever}", lever=name)),
        ("plate", phrase("Red plate on lever {lever}", lever=name)),
    ):
        if desk.marks.get(name) != mark:
            options.append(Option(tr(said), (mark, name), name))
    for marked in desk.marks:
        said = phrase("Unmark lever {lever}", lever=marked)
        options.append(Option(tr(said), ("unmark", marked), marked))
    for route in model.station.worked.values() if desk.marks else ():
        locked = model.shown.get(named("route", route.name)) == "locked"
        if locked and route.name not in desk.verified:
            said = phrase("Verify route {route}", route=route.name)
            options.append(Option(tr(said), ("verify", route.name), route.name, route))
    return _hinted(model, Menu(phrase("Permits, wedges and plates"), options))


def _on_permits(model: CabinModel) -> Iterator[Option]:
    for permit in model.desk.permits:
        work, number = described(permit), str(permit.number)
        if template := _NEXT_STAGE.get(permit.stage):
            words = {
                "asked": ("permit", "grant", number),
                "granted": ("permit", "sign", number),
                "signed": ("work", "begin", *words_of(permit)),
            }[permit.stage]
            yield Option(tr(Phrase(template, {"work": work})), words, permit.name)
        ending = ("work", "end", permit.part, permit.name)
        yield Option(tr(phrase("End: {work}", work=work)), ending, permit.name)


def _to_ask(model: CabinModel) -> Menu:
    works = [
        Work(part, name, removes)
        for part in WORKED_ON
        for name in workable(model.station, part)
        for removes in ((False, True) if part == "signal" else (False,))
    ]
    options = [Option(tr(described(w)), ("permit", "ask", *words_of(w)), w.name) for w in works]
    none = phrase("This cabin has nothing for a fitter to work on.")
    menu = Menu(phrase("A permit for what work?"), options, none)
    return menu.mark([model.lever.name, model.lever.works])


def keys(model: CabinModel) -> Menu:
    """Those that something calls for, and then an electric frame's sealed switches."""
    shown, controls, options = model.shown, model.apparatus.design.controls, []
    for (what, name), word in ((apart(key), word) for key, word in shown.items()):
        verb, template = _KEYS.get((what, word), ("", ""))
        if named(verb, name) in controls:
            options.append(Option(tr(Phrase(template, {"name": name})), (verb, name), name))
    if model.station.plan.frame == "electric" and shown:
        for supply in SUPPLIES:
            for position in ("normal", *positions_of(supply)):
                if position != shown[named("changeover", supply)]:
                    label = f"{tr(SUPPLY_NAMES[supply])} ⇄ {tr(position)}"
                    options.append(Option(label, ("changeover", supply, position)))
        if shown[named("key", "rails")] == "in":
            options.append(Option(tr(phrase("Insulated rails back in use")), ("rail-key", "out")))
        else:
            options.append(Option(tr(phrase("Cut out the insulated rails")), ("rail-key", "in")))
    if model.view and model.view.counters:
        options.append(Option(tr(phrase("Replace the seals")), ("seal-up",)))
    title, none = phrase("Use which key or switch?"), phrase("Nothing calls for a key.")
    return _hinted(model, Menu(title, options, none))


def shunting(model: CabinModel) -> Menu:
    trains = [each.train for each in model.view.movements] if model.view else []
    options = [Option(train, (), opens=_errands(model, train)) for train in trains]
    return Menu(phrase("Shunt which train?"), options, phrase("No train is in sight."))


def _errands(model: CabinModel, train: str) -> Menu:
    errands: list[tuple[Phrase, tuple[str, ...]]] = [
        (phrase("To track {track}", track=each.name), ("shunt", "train", train, "to", each.name))
        for each in model.station.plan.tracks
    ]
    errands += [
        (phrase("Run round"), ("run-round", "train", train)),
        (phrase("Depart"), ("depart", "train", train)),
    ]
    options = [Option(tr(said), words, for_the_line=True) for said, words in errands]
    return Menu(phrase("What is train {train} to do?", train=train), options)
