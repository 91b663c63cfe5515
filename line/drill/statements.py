"""The drill language: each statement, checked against the plan before anything runs."""

from dataclasses import dataclass
from typing import NamedTuple

from line.drill import routes
from line.drill.conditions import Condition, parse_condition
from line.drill.readings import first_sound
from line.drill.words import Quoted, split
from line.driver import Request
from line.plan.model import Plan
from line.plan.table import read_time
from post.grammar import ALL, POST, Form, Table, Usage
from post.phrases import NOTHING, Phrase, phrase
from post.telephone.commands import TO_A_NEIGHBOUR
from post.words import BadInput, Cursor, Lacking, fold, matching, pick, read_duration

GIVE_UP_S = 3600.0


class _Subject(NamedTuple):
    name: str
    is_post: bool


@dataclass(frozen=True)
class Action:
    requests: tuple[Request, ...]
    mode: str = "do"
    """do, refused or try."""
    lacking: Phrase = NOTHING
    """Why there is nothing to request: the post has no such control."""


@dataclass(frozen=True)
class Act:
    actions: tuple[Action, ...]


@dataclass(frozen=True)
class Expect:
    condition: Condition


@dataclass(frozen=True)
class Pause:
    seconds: float


@dataclass(frozen=True)
class WaitUntil:
    condition: Condition
    seconds: float = GIVE_UP_S


@dataclass(frozen=True)
class PauseUntil:
    time: float
    """Of day, in seconds."""


Statement = Act | Expect | Pause | PauseUntil | WaitUntil


def _wait_until(plan: Plan, cursor: Cursor) -> PauseUntil | WaitUntil:
    words = cursor.rest()
    names_a_post = len(words) > 1 and matching(words[0], plan.names)
    if 0 < len(words) <= 2 and fold(words[0])[:1].isdigit() and not names_a_post:
        return PauseUntil(read_time(" ".join(words)))
    return WaitUntil(parse_condition(plan, Cursor(words)))


_OF_THE_RUNNER: Table[Plan, Statement] = Table(
    [phrase("statement"), phrase("word")],
    Form(
        "expect",
        "CONDITION",
        phrase("Fail unless this holds now."),
        lambda plan, cursor: Expect(parse_condition(plan, cursor)),
    ),
    Form(
        "wait",
        "TIME",
        phrase("Let line time pass."),
        lambda _, cursor: Pause(read_duration("".join(cursor.rest()))),
        offers=("30s", "5min"),
    ),
    Form(
        "wait until",
        "CONDITION|HH:MM",
        phrase("Wait until this holds, for an hour at most, or until a time of day."),
        _wait_until,
    ),
)
_MODES = (
    Usage("refused", "ACTION", phrase("Fail unless this action is refused.")),
    Usage("try", "ACTION", phrase("Do this action, and go on even if it is refused.")),
)
_HEADING = Usage("line", "FILE", phrase("At the top of a drill, name the line that it runs on."))

USAGES = tuple(
    usage
    for entry in (*_OF_THE_RUNNER.forms, *_MODES, *routes.FORMS, _HEADING)
    for usage in entry.with_kinds()
    if usage.help
)
"""The whole language."""
MODES = tuple(mode.opening for mode in _MODES)
UNSENT = tuple(dict.fromkeys(form.opens[0] for form in _OF_THE_RUNNER.forms))
"""The keywords of what the runner does itself, each on a line of its own."""
KEYWORDS = (*UNSENT, *MODES, *routes.KEYWORDS, _HEADING.opening)


def parse_statement(plan: Plan, text: str) -> Statement | None:
    """None for a blank line or a comment."""
    parts = split(text)
    if not parts:
        return None
    every = [word for words in parts for word in words]
    return first_sound(every, _openings(plan, parts[0]), lambda way: _statement(plan, way, parts))


def is_sound(plan: Plan, text: str) -> bool:
    try:
        parse_statement(plan, text)
    except BadInput:
        return False
    return True


def _openings(plan: Plan, words: list[str]) -> list[str]:
    """What the first word may be, the likelier first: a keyword, or "" for a post."""
    first, posts = fold(words[0]), matching(words[0], plan.names)
    if first not in KEYWORDS:
        found = pick(words[0], [*KEYWORDS, *plan.names], phrase("post or statement"))
        return ["" if posts else found]
    if not posts:
        return [first]
    verbs = routes.actions(plan, posts[0])
    acts = len(words) > 1 and fold(words[1]) in verbs and not isinstance(words[1], Quoted)
    return ["", first] if acts and fold(posts[0]) == first else [first, ""]


def _statement(plan: Plan, keyword: str, parts: list[list[str]]) -> Statement:
    if keyword not in UNSENT or len(parts) > 1:
        # A leading refused or try covers the whole statement.
        mode = keyword if keyword in MODES else "do"
        first = _action_opening(plan, keyword, parts[0], mode)
        return Act((first, *(_action(plan, words, mode) for words in parts[1:])))
    return _OF_THE_RUNNER.parse(plan, (keyword, *parts[0][1:]))


def _action(plan: Plan, words: list[str], mode: str, bare: bool = False) -> Action:
    """A `bare` action has had its refused or try, and cannot have another."""
    read = _bare_action if bare else _action_opening
    return first_sound(words, _openings(plan, words), lambda way: read(plan, way, words, mode))


def _action_opening(plan: Plan, keyword: str, words: list[str], mode: str) -> Action:
    if keyword not in MODES:
        return _bare_action(plan, keyword, words, mode)
    if len(words) == 1:
        raise BadInput(phrase("{word} needs an action after it. Add one.", word=keyword))
    return _action(plan, words[1:], keyword, bare=True)


def _bare_action(plan: Plan, keyword: str, words: list[str], mode: str) -> Action:
    if keyword in (*UNSENT, *MODES):
        said = phrase("{word} cannot stand here. Give it a line of its own.", word=keyword)
        raise BadInput(said, word=words[0])
    if keyword == _HEADING.opening:
        said = phrase("a drill names its line once, before anything else. Remove this.")
        raise BadInput(said, word=words[0])
    try:
        return Action(_requests(plan, keyword, words), mode)
    except Lacking as error:
        if mode == "do":
            raise
        return Action((), mode, error.phrase)


def _requests(plan: Plan, keyword: str, words: list[str]) -> tuple[Request, ...]:
    cursor = Cursor(words[1:])
    if not keyword:
        post = plan.names[plan.index(words[0])]
        if cursor.peek() in routes.FOR_THE_LINE:
            return routes.requests(plan, (POST, cursor.peek()), post, words[2:])
        action = [cursor.take(phrase("an action, such as open 1")), *cursor.rest()]
        return (routes.to_post(plan, post, _with_sides(plan, post, action)),)
    if keyword not in routes.WITH_A_SUBJECT:
        return (routes.as_typed(plan, keyword, words),)
    subjects, rest = _subjects(plan, keyword, cursor.take(phrase("a post"))), cursor.rest()
    return first_sound(words, subjects, lambda subject: _about(plan, keyword, subject, rest))


def _subjects(plan: Plan, keyword: str, word: str) -> list[_Subject]:
    """What the word after auto, manual, fault or repair may be, the likelier first."""
    others = routes.following(keyword)
    found = pick(word, [*plan.names, *others], phrase("post"))
    posts = [_Subject(name, is_post=True) for name in matching(word, plan.names)]
    if fold(word) not in others:
        return posts or [_Subject(found, is_post=False)]
    other = _Subject(fold(word), is_post=False)
    # Only here do the words that follow not tell the two apart.
    if word == ALL and not isinstance(word, Quoted):
        return [other]
    return [*posts, other]


def _about(
    plan: Plan, keyword: str, subject: _Subject, rest: tuple[str, ...]
) -> tuple[Request, ...]:
    opening: tuple[str, ...] = (keyword, POST if subject.is_post else subject.name)
    cursor = Cursor((subject.name, *rest))
    cursor.take(NOTHING)  # so that an error can say after which word something is missing
    if parts := routes.following(*opening):
        opening += (cursor.choose(parts, phrase("part")),)
    return routes.requests(plan, opening, subject.name if subject.is_post else "", cursor.rest())


def _with_sides(plan: Plan, post: str, words: list[str]) -> tuple[str, ...]:
    """A post knows only its two sides, so the name of whoever it speaks to becomes one."""
    if plan.cabin(plan.index(post)):
        return tuple(words)
    plan = plan.line_of(plan.index(post))
    verb = fold(words[0]) == "carefully"
    if len(words) < verb + 2 or fold(words[verb]) not in TO_A_NEIGHBOUR:
        return tuple(words)
    whom, rest = words[verb + 1], words[verb + 2 :]
    if fold(words[verb]) == "answer" and fold("".join(rest[:1])) in ("", "track"):
        return tuple(words)
    if whom not in ("1", "2") or whom in plan.names:
        other = plan.index(whom)
        if other == plan.index(post):
            raise BadInput(phrase("{post} cannot telephone itself. Name a neighbour.", post=post))
        first, last = sorted((other, plan.index(post)))
        if not all(each.temporary for each in plan.posts[first + 1 : last]):
            raise BadInput(
                phrase(
                    "no circuit joins {post} to {other}. Name a neighbour.",
                    post=post,
                    other=plan.names[other],
                )
            )
        whom = "1" if other == last else "2"
    return (*words[: verb + 1], whom, *rest)
