"""On which days a route's services run, by calendar.txt and calendar_dates.txt."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from itertools import groupby
from typing import NamedTuple

from line.importing.feed.tables import Feed
from line.importing.timetable import Notes
from post.phrases import Phrase, phrase
from post.words import BadInput

_WEEK = "monday tuesday wednesday thursday friday saturday sunday"
_DAYS_LISTED, _SPANS_LISTED = 400, 60


class _Weekly(NamedTuple):
    """Days are ordinals."""

    first: int
    last: int
    weekdays: tuple[bool, ...]

    def has(self, day: int) -> bool:
        return self.first <= day <= self.last and self.weekdays[(day - 1) % 7]


def read_date(text: str) -> date:
    if found := re.fullmatch(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)", text.strip(), re.ASCII):
        with suppress(ValueError):
            return date(*map(int, found.groups()))
    raise BadInput(phrase('"{text}" is not a date. Write it as 2023-07-04.', text=text[:40]))


class Calendar:
    """Of some services, each with its number of trips. Exceptions are read anew, and not kept."""

    def __init__(self, feed: Feed, trips: Mapping[str, int]) -> None:
        self._feed, self._trips = feed, trips
        self._weekly: dict[str, list[_Weekly]] = {}
        for service, first, last, *week in feed.rows(
            "calendar", f"service_id start_date end_date {_WEEK}"
        ):
            if service in trips:
                if not {*week} <= {"0", "1", ""}:
                    raise feed.fault(phrase("a day of the week takes 0 or 1. Mend it."))
                rule = _Weekly(self._day(first), self._day(last), tuple(d == "1" for d in week))
                if rule not in (rules := self._weekly.setdefault(service, [])):
                    rules.append(rule)

    def choose(self, day: date | None, notes: Notes) -> tuple[date | None, set[str]]:
        """The day, and the services that run then. Where there is a choice, raises with it."""
        if "calendar" not in self._feed and "calendar_dates" not in self._feed:
            notes.guessed.append(phrase("The feed has no calendar, so every trip is taken."))
            return None, set(self._trips)
        if day and (services := self._running(day.toordinal())):
            return day, services
        counts = self._counts(day)
        if not counts:
            raise BadInput(phrase("the route runs on no day of the calendar. Choose another."))
        if day:
            raise _listing(phrase("the route has no trip on {day}.", day=str(day)), counts)
        if min(counts.values()) < sum(self._trips.values()) and len(counts) > 1:
            raise _listing(phrase("the route's trips differ from day to day."), counts)
        day = date.fromordinal(min(counts))
        notes.guessed.append(phrase("The route's days are alike, so {day} is taken.", day=str(day)))
        return day, self._running(day.toordinal())

    def _usually(self, service: str, day: int) -> bool:
        return any(rule.has(day) for rule in self._weekly.get(service, ()))

    def _running(self, day: int) -> set[str]:
        services = {service for service in self._weekly if self._usually(service, day)}
        for service, when, added in self._exceptions():
            if when == day:
                (services.add if added else services.discard)(service)
        return services

    def _counts(self, near: date | None) -> dict[int, int]:
        """Trips by day. Of a calendar that runs for years, only a part."""
        counts, rules = Counter[int](), Counter[_Weekly]()
        for service, its in self._weekly.items():
            rules.update(dict.fromkeys(its, self._trips[service]))
        listed = set[int]()
        if rules:
            first, last = min(r.first for r in rules), max(r.last for r in rules)
            wanted = near.toordinal() - _DAYS_LISTED // 2 if near else first
            first = max(first, min(wanted, last - _DAYS_LISTED + 1))
            listed = set(range(first, min(last + 1, first + _DAYS_LISTED)))
        for rule, trips in rules.items():
            counts.update({day: trips for day in listed if rule.has(day)})
        for service, day, added in self._exceptions():
            counts[day] += self._trips[service] * (added - self._usually(service, day))
            if day not in listed:
                listed.add(day)
                counts[day] += sum(trips for rule, trips in rules.items() if rule.has(day))
        return {day: count for day, count in sorted(counts.items()) if count > 0}

    def _exceptions(self) -> Iterator[tuple[str, int, bool]]:
        for service, day, kind in self._feed.rows(
            "calendar_dates", "service_id date exception_type"
        ):
            if service in self._trips:
                if kind not in ("1", "2"):
                    raise self._feed.fault(phrase("exception_type takes 1 or 2. Mend it."))
                yield service, self._day(day), kind == "1"

    def _day(self, text: str) -> int:
        try:
            return read_date(text).toordinal()
        except BadInput as error:
            raise self._feed.fault(error.phrase) from None


def _listing(why: Phrase, counts: dict[int, int]) -> BadInput:
    spans = []
    for (_, count), run in groupby(enumerate(counts), lambda n: (n[1] - n[0], counts[n[1]])):
        days = [str(date.fromordinal(day)) for _, day in run]
        spans.append(f"\n  {' – '.join(dict.fromkeys((days[0], days[-1]))):23}  {count}")
    if len(spans) > _SPANS_LISTED:
        spans[_SPANS_LISTED - 5 : -5] = ["\n  …"]
    said = phrase(
        "{why} Choose with --date, from these days and their numbers of trips:{choices}",
        why=why,
        choices="".join(spans),
    )
    return BadInput(said)
