"""From an entry's words, in the drill language, to its meaning on one line."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from line.bridge.entries import (
    Action,
    Button,
    Detector,
    Feedback,
    Heartbeat,
    Input,
    Lever,
    Mast,
    OutOfStep,
    Points,
    Shown,
    Turnout,
)
from line.drill import routes
from line.drill.conditions import Indication, RelayIs, parse_condition
from line.drill.statements import Act, parse_statement
from line.drill.words import split
from line.driver import SUPERVISOR, Request
from line.plan.model import Plan
from line.world import commands as world_commands
from post import commands as post_commands
from post.apparatus.keys import parts
from post.cabin import commands as cabin_commands
from post.grammar import POST
from post.phrases import Phrase, phrase
from post.station.names import apart
from post.words import BadInput, Cursor, fold, matching, quoted

LEVERS = {
    "lever": ("reversed", "open-signal", "close-signal"),
    "distant-lever": ("reversed", "open-distant", "close-distant"),
    "switch": ("reversed", "block", "unblock"),
    "points": ("siding", "siding", "main"),
    "key": ("out", "take-key", "return-key"),
    "service": ("out", "switch-out", "switch-in"),
}
"""By a post's indicator: its word when the lever is over, and the verbs that move that lever."""
SIGNALS = ("signal", "distant", "disc", "aspect")
_DETECTORS = {
    "treadle": ("tread", "on", "off"),
    "tread": ("tread", "on", "off"),
    "detect": ("detect", "on", "off"),
    "rails": ("rails", "occupied", "clear"),
}
_HAND_SIGNAL = "flag"
_MOST_RESTRICTIVE = ("closed", "red", "violet", "yellow", "stop")
_NO_WORD = "\0"


def words_of(text: str) -> list[str]:
    found = split(text)
    if not found:
        raise BadInput(phrase("is empty. Give it a value, or remove it."))
    if len(found) > 1:
        raise BadInput(phrase('& cannot stand in a map. Write a list: ["one", "another"].'))
    return found[0]


def read_input(plan: Plan, text: str) -> Input:
    words = words_of(text)
    if len(words) > 1 and matching(words[0], plan.names):
        index, verb, rest = plan.index(words[0]), fold(words[1]), words[2:]
        post, cabin = plan.names[index], plan.cabin(index)
        if verb in _DETECTORS:
            if not rest:
                raise _incomplete(words[1], phrase("its name or direction"))
            sent, *states = _DETECTORS[verb]
            on, off = (routes.requests(plan, (POST, sent), post, [*rest, s])[0] for s in states)
            return Detector(world_commands.parse(plan, on.words), on, off, standing=verb == "rails")
        if cabin and verb in ("points", "blades"):
            return _feedback(plan, post, words)
        if verb == "lever" or (verb in LEVERS and not cabin):
            return _lever(plan, post, words)
    statement = parse_statement(plan, text)
    actions = statement.actions if isinstance(statement, Act) else ()
    requests = [r for a in actions if a.mode == "do" for r in a.requests if r.target != SUPERVISOR]
    if not requests:
        raise BadInput(
            phrase(
                'a sensor cannot do that. Give it an action, such as "{example}".',
                example=f"{quoted(plan.names[0])} hush",
            )
        )
    return _button(plan, requests) or Action(tuple(requests))


def _incomplete(word: str, what: Phrase) -> BadInput:
    return BadInput(
        phrase('something is missing after "{word}". Add {what}.', word=word, what=what)
    )


def _button(plan: Plan, requests: Sequence[Request]) -> Button | None:
    post, words = requests[0]
    if len(requests) > 1 or post not in plan.names:
        return None
    words = words[fold(words[0]) == "hold" :]
    try:
        hold, let_go = (routes.to_post(plan, post, (verb, *words)) for verb in ("hold", "let-go"))
    except BadInput:
        return None
    line, said = "", hold.words
    if cabin := plan.cabin(plan.index(post)):
        relayed = cabin_commands.parse(cabin, said)
        if not isinstance(relayed, cabin_commands.Relayed):
            return None
        port = cabin.ports[relayed.places[0]]
        line, said, apparatus = port.line, relayed.words, port.apparatus
    else:
        apparatus = plan.apparatus(plan.index(post))
    command = post_commands.parse(apparatus, said)
    assert isinstance(command, post_commands.Hold) and command.control.button is not None
    return Button(hold, let_go, RelayIs(post, command.control.button.name, True, line))


def _feedback(plan: Plan, post: str, words: Sequence[str]) -> Feedback:
    cursor = Cursor(words[1:])
    cursor.skip(fold(words[1]))
    name = cursor.take(phrase("the name of the points"))
    position = cursor.choose(("normal", "reversed"), phrase("position"))
    cursor.end()
    routes.requests(plan, (POST, "blades"), post, [name, position])
    cabin = plan.cabin(plan.index(post))
    assert cabin is not None
    return Feedback(Points(post, matching(name, cabin.station.levers)[0]), position == "reversed")


def _lever(plan: Plan, post: str, words: Sequence[str]) -> Lever:
    indicator, _ = _indicator(plan, words)
    word, pull, restore = LEVERS[fold(words[1])]
    over = replace(indicator, word=word)

    def pair(one: str, other: str, which: str) -> tuple[Request, Request]:
        return routes.to_post(plan, post, (one, which)), routes.to_post(plan, post, (other, which))

    if cabin := plan.cabin(plan.index(post)):
        name = apart(indicator.key)[1] or words[2]
        moves = pair("pull", "restore", name)
        jobs = {cabin.station.levers[each].job for each in matching(name, cabin.station.levers)}
        return Lever(over, *moves, not jobs.isdisjoint(("signal", "distant")))
    direction = str(parts(indicator.key).direction)
    if fold(words[1]) != "lever":
        return Lever(over, *pair(pull, restore, direction), fold(words[1]) == "distant-lever")
    whole = pair("open", "close", direction)
    with suppress(BadInput):
        return Lever(over, *pair(pull, restore, direction), True, whole)
    return Lever(over, *whole, True)


def _indicator(plan: Plan, words: Sequence[str]) -> tuple[Indication, tuple[str, ...]]:
    """For a condition that lacks only its last word: the indicator, and all that it can show."""
    try:
        parse_condition(plan, Cursor(words))
    except BadInput as lacking:
        try:
            parse_condition(plan, Cursor([*words, _NO_WORD]))
        except BadInput as error:
            if error.word == _NO_WORD and error.choices:
                with suppress(BadInput):
                    found = parse_condition(plan, Cursor([*words, error.choices[0]]))
                    if isinstance(found, Indication):
                        return found, error.choices
        raise lacking from None
    raise BadInput(phrase('"{words}" is too much. Remove it.', words=words[-1]))


def subject_of(key: str) -> str:
    return apart(parts(key).word)[0]


def _at_danger(shows: Sequence[str]) -> str:
    return next(word for word in (*_MOST_RESTRICTIVE, shows[0]) if word in shows)


def _check_it_stands(signal: Indication) -> None:
    """A cabin's block instrument has a signal too, which may be open while every mast is closed."""
    if signal.line and subject_of(signal.key) in SIGNALS:
        raise BadInput(phrase("names a line, not a signal. Give the signal's name at the cabin."))


def read_term(plan: Plan, text: str) -> Shown | OutOfStep | Heartbeat:
    words = words_of(text)
    if [fold(word) for word in words] == ["heartbeat"]:
        return Heartbeat()
    if fold(words[-1]) == "out-of-step":
        if len(words) == 1:
            return OutOfStep(None)
        indicator, shows = _indicator(plan, words[:-1])
        word = LEVERS.get(subject_of(indicator.key), shows)[0]
        return OutOfStep(replace(indicator, word=word))
    condition = parse_condition(plan, Cursor(words))
    if isinstance(condition, Indication) and subject_of(condition.key) in (*SIGNALS, _HAND_SIGNAL):
        _check_it_stands(condition)
        _, shows = _indicator(plan, words[:-1])
        return Shown(condition, condition.word == _at_danger(shows), of_a_signal=True)
    return Shown(condition)


def read_mast(plan: Plan, text: str) -> Mast:
    indicator, shows = _indicator(plan, words_of(text))
    subject = subject_of(indicator.key)
    if subject not in SIGNALS:
        said = phrase("is no signal. Name a signal, a distant, a disc or a cabin's aspect.")
        raise BadInput(said)
    _check_it_stands(indicator)
    return Mast(replace(indicator, word=_at_danger(shows)), warns=subject == "distant")


def read_turnout(plan: Plan, text: str) -> Turnout:
    indicator, shows = _indicator(plan, words_of(text))
    if subject_of(indicator.key) != "points":
        raise BadInput(phrase("names no points. Write the post, points, and their name."))
    if "siding" in shows:
        return Turnout(replace(indicator, word="siding"), None)
    points = Points(indicator.post, apart(indicator.key)[1])
    return Turnout(replace(indicator, word="reversed"), points)
