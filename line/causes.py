"""The system's reasons for a failure, as phrases. Python gives them in English only."""

from post.phrases import Phrase, phrase, term, verbatim

_COMMON = (
    term("no such file or directory"),
    term("permission denied"),
    term("operation not permitted"),
    term("is a directory"),
    term("not a directory"),
    term("file exists"),
    term("file name too long"),
    term("file too large"),
    term("read-only file system"),
    term("no space left on device"),
    term("disk quota exceeded"),
    term("input/output error"),
    term("connection refused"),
    term("connection reset by peer"),
    term("network is unreachable"),
    term("no route to host"),
    term("name or service not known"),
    term("cannot assign requested address"),
)


def cause_of(error: BaseException | str, *, lower: bool = False) -> Phrase:
    """A reason that is not among the common ones stays as the system worded it."""
    text = getattr(error, "strerror", None) or str(error)
    if text.lower() not in _COMMON:
        return verbatim(text.lower() if lower else text)
    cause = Phrase(text.lower())
    return cause if lower else phrase("{Cause}", cause=cause)
