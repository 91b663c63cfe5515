"""From a plan to the text of its docker-compose.yml."""

import re
from collections.abc import Iterable
from pathlib import Path
from string import Template
from textwrap import indent

from line.net.processes.broker_programs import MOSQUITTO_SETTINGS
from line.plan.model import Plan
from post.words import plain

# YAML reads these, bare, as something other than text.
_NOT_TEXT = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}
_TAKEN = {"broker", "line", "localhost", *_NOT_TEXT}
_POST = """\
  {service}:
    <<: *post
    command: {command}
    volumes: ["{service}:/state"]
    healthcheck:
      <<: *check
      test: {check}
"""


class _Template(Template):
    delimiter = "%"  # $ is Compose's own.


def label(name: str) -> str:
    """What of a name may stand in that of a host, an image or a volume. It may be nothing."""
    return re.sub(r"[^a-z0-9]+", "-", plain(name))[:40].strip("-")


def service_names(plan: Plan) -> dict[str, str]:
    """Each post's service, which is also its host and its volume."""
    services: dict[str, str] = {}
    for place, name in enumerate(plan.names, 1):
        service = label(name) or str(place)
        # Compose takes the volume a:/state for a Windows drive, and x-... for an extension.
        if service in _TAKEN or not re.match(r"(?!x-)[a-z].", service):
            service = f"post-{service}"
        while service in services.values():
            service += f"-{place}"
        services[name] = service
    return services


def compose_file(plan: Plan, line_arguments: list[str], robots: bool) -> str:
    services, posts = service_names(plan), []
    flags = ["--headless", "--auto"] if robots else ["--headless"]
    for name, service in services.items():
        arguments = [*flags, "--", name] if name.startswith("-") else [name, *flags]
        command = _list(["blocktel", "post", *arguments])
        check = _list(["CMD", "blocktel", "do", f'expect "{name}" sent nothing'])
        posts.append(_POST.format(service=service, command=command, check=check))
    return _Template(Path(__file__).with_name("services.yml").read_text("utf-8")).substitute(
        name=_text(plan.name),
        settings=indent("\n".join(MOSQUITTO_SETTINGS), 8 * " "),
        command=_list(["blocktel", "line", *line_arguments]),
        posts="\n".join(posts),
        volumes="\n".join(f"  {volume}:" for volume in ("line", *services.values())),
    )


def _list(words: Iterable[str]) -> str:
    return f"[{', '.join(map(_text, words))}]"


def _text(word: str) -> str:
    """The word as YAML, and safe from Compose's substitution of variables."""
    if re.fullmatch(r"(--|/)?[A-Za-z][\w./-]*", word, re.ASCII) and word.lower() not in _NOT_TEXT:
        return word
    return "'" + word.replace("'", "''").replace("$", "$$") + "'"
