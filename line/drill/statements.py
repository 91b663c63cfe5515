"""The drill language: each statement, checked against the plan before anything runs."""

from dataclasses import dataclass
from typing import NamedTuple

from line.drill.conditions import Condition, parse_condition
from line.drill.readings import first_sound
from line.drill.words import Quoted, split
from line.driver import LINE, SUPERVISOR, Request
from line.net.nodes import message_faults
from line.net.processes import process_faults
from line.plan.model import Plan
from line.plan.table import read_time
from line.world import commands as world_commands
from post import commands as post_commands
from post.telephone.commands import TO_A_NEIGHBOUR
from post.words import BadInput, Cursor, Lacking, fold, matching, pick, read_duration

GIVE_UP_S = 3600.0
_PREFIXES = ("hold", "let-go", "carefully")
_MODES = ("refused", "try")

_KEYWORDS = (
    *("expect", "wait", *_MODES, *world_commands.STATEMENTS),
    *("auto", "manual", "fault", "repair", "line"),
)
_BESIDES_POSTS = {
    "fault": (*world_commands.PARTS, "line", "broker"),
    "repair": (*world_commands.PARTS, "all"),
}


class _Subject(NamedTuple):
    name: str
    is_post: bool


@dataclass(frozen=True)
class Action:
    requests: tuple[Request, ...]
    mode: str = "do"
    """do, refused or try."""
    lacking: str = ""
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
    if first not in _KEYWORDS:
        found = pick(words[0], [*_KEYWORDS, *plan.names], "post or statement")
        return ["" if posts else found]
    if not posts:
        return [first]
    verbs = [*post_commands.verbs(plan.apparatus(plan.index(posts[0]))), "treadle", *_PREFIXES]
    acts = len(words) > 1 and fold(words[1]) in verbs and not isinstance(words[1], Quoted)
    return ["", first] if acts and fold(posts[0]) == first else [first, ""]


def _statement(plan: Plan, keyword: str, parts: list[list[str]]) -> Statement:
    if keyword not in ("expect", "wait") or len(parts) > 1:
        # A leading refused or try covers the whole statement.
        mode = keyword if keyword in _MODES else "do"
        first = _action_opening(plan, keyword, parts[0], mode)
        return Act((first, *(_action(plan, words, mode) for words in parts[1:])))
    cursor = Cursor(parts[0][1:])
    if keyword == "expect":
        return Expect(parse_condition(plan, cursor))
    if cursor.skip("until"):
        names_a_post = len(parts[0]) > 3 and matching(parts[0][2], plan.names)
        if len(parts[0]) <= 4 and cursor.peek()[:1].isdigit() and not names_a_post:
            return PauseUntil(read_time(" ".join(cursor.rest())))
        return WaitUntil(parse_condition(plan, cursor))
    return Pause(read_duration("".join(cursor.rest())))


def _action(plan: Plan, words: list[str], mode: str, bare: bool = False) -> Action:
    """A `bare` action has had its refused or try, and cannot have another."""
    read = _bare_action if bare else _action_opening
    return first_sound(words, _openings(plan, words), lambda way: read(plan, way, words, mode))


def _action_opening(plan: Plan, keyword: str, words: list[str], mode: str) -> Action:
    if keyword not in _MODES:
        return _bare_action(plan, keyword, words, mode)
    if len(words) == 1:
        raise BadInput(f"{keyword} needs an action after it. Add one.")
    return _action(plan, words[1:], keyword, bare=True)


def _bare_action(plan: Plan, keyword: str, words: list[str], mode: str) -> Action:
    if keyword in ("expect", "wait", *_MODES):
        raise BadInput(f"{keyword} cannot stand here. Give it a line of its own.", word=words[0])
    if keyword == "line":
        mend = "Remove this."
        raise BadInput(f"a drill names its line once, before anything else. {mend}", word=words[0])
    try:
        return Action(_requests(plan, keyword, words), mode)
    except Lacking as error:
        if mode == "do":
            raise
        return Action((), mode, str(error))


def _requests(plan: Plan, keyword: str, words: list[str]) -> tuple[Request, ...]:
    cursor = Cursor(words[1:])
    if not keyword:
        post = plan.names[plan.index(words[0])]
        if cursor.skip("treadle"):
            return _checked(plan, [Request(LINE, ("treadle", post, *cursor.rest()))])
        action = [cursor.take("an action, such as open 1"), *cursor.rest()]
        return _checked(plan, [Request(post, _with_sides(plan, post, action))])
    if keyword in world_commands.STATEMENTS:
        return _checked(plan, [Request(LINE, tuple(words))])
    subjects, rest = _subjects(plan, keyword, cursor.take("a post")), cursor.rest()
    return first_sound(words, subjects, lambda it: _checked(plan, _about(plan, keyword, it, rest)))


def _checked(plan: Plan, requests: list[Request]) -> tuple[Request, ...]:
    # A Quoted word cannot be put in a message.
    sent = tuple(Request(target, tuple(map(str, words))) for target, words in requests)
    for target, command in sent:
        if target == SUPERVISOR:
            process_faults.parse(plan, command)
        elif target == LINE and message_faults.is_about_messages(command):
            message_faults.parse(plan, command)
        elif target == LINE:
            world_commands.parse(plan, command)
        else:
            post_commands.parse(plan.apparatus(plan.index(target)), command)
    return sent


def _subjects(plan: Plan, keyword: str, word: str) -> list[_Subject]:
    """What the word after auto, manual, fault or repair may be, the likelier first."""
    others = _BESIDES_POSTS.get(keyword, ("all",))
    found = pick(word, [*plan.names, *others], "post")
    posts = [_Subject(name, is_post=True) for name in matching(word, plan.names)]
    if fold(word) not in others:
        return posts or [_Subject(found, is_post=False)]
    other = _Subject(fold(word), is_post=False)
    # Only here do the words that follow not tell the two apart.
    if word == "all" and not isinstance(word, Quoted):
        return [other]
    return [*posts, other]


def _about(plan: Plan, keyword: str, subject: _Subject, rest: tuple[str, ...]) -> list[Request]:
    if keyword == "repair":
        return _repairs(plan, subject, rest)
    if keyword == "fault":
        return [_fault(subject, rest)]
    names = [subject.name] if subject.is_post else plan.names
    return [Request(name, (keyword, *rest)) for name in names]


def _with_sides(plan: Plan, post: str, words: list[str]) -> tuple[str, ...]:
    """A post knows only its two sides, so the name of whoever it speaks to becomes one."""
    verb = fold(words[0]) == "carefully"
    if len(words) < verb + 2 or fold(words[verb]) not in TO_A_NEIGHBOUR:
        return tuple(words)
    whom, rest = words[verb + 1], words[verb + 2 :]
    if fold(words[verb]) == "answer" and fold("".join(rest[:1])) in ("", "track"):
        return tuple(words)
    if whom not in ("1", "2") or whom in plan.names:
        other = plan.index(whom)
        if other == plan.index(post):
            raise BadInput(f"{post} cannot telephone itself. Name a neighbour.")
        first, last = sorted((other, plan.index(post)))
        if not all(each.temporary for each in plan.posts[first + 1 : last]):
            raise BadInput(f"no circuit joins {post} to {plan.names[other]}. Name a neighbour.")
        whom = "1" if other == last else "2"
    return (*words[: verb + 1], whom, *rest)


def _fault(subject: _Subject, rest: tuple[str, ...]) -> Request:
    name, cursor = subject.name, Cursor((subject.name, *rest))
    cursor.take("a post")  # so that an error can say after which word something is missing
    if not subject.is_post:
        target = SUPERVISOR if name in ("line", "broker") else LINE
        return Request(target, ("fault", name, *cursor.rest()))
    part = cursor.choose((*post_commands.PARTS, "crocodile", "messages", "process"), "part")
    if part in ("messages", "crocodile"):
        return Request(LINE, ("fault", part, name, *cursor.rest()))
    if part == "process":
        return Request(SUPERVISOR, ("fault", "post", name, *cursor.rest()))
    return Request(name, ("fault", part, *cursor.rest()))


def _repairs(plan: Plan, subject: _Subject, rest: tuple[str, ...]) -> list[Request]:
    name = subject.name
    if subject.is_post:
        return [
            Request(SUPERVISOR, ("repair", "post", name, *rest)),
            Request(LINE, ("repair", "messages", name)),
            Request(LINE, ("repair", "crocodile", name)),
            Request(name, ("repair",)),
        ]
    if name != "all":
        return [Request(LINE, ("repair", name, *rest))]
    return [
        Request(SUPERVISOR, ("repair", "all", *rest)),
        Request(LINE, ("repair", "messages")),
        Request(LINE, ("repair", "all")),
        *(Request(post, ("repair",)) for post in plan.names),
    ]
