"""Timetables at the bundled terminus and the large station."""

from line.plan.reader import read_plan
from line.plan.table import read_time
from line.platforms.booked import Day, booked_graph
from tests.line.yards import text_of


def turning(number, track, arrives, departs, origin="Ath", to="Ath", more=""):
    """It comes to the terminus and leaves again."""
    call = f'at = "Port", arrives = "{arrives}", departs = "{departs}"{more}'
    call += f', track = "{track}"' * bool(track)
    return _train(number, origin, to, _before(arrives), call)


def forming(track, then, arrives="08:00", departs="09:00"):
    """Train 1 comes to the terminus, and forms train 2."""
    call = f'at = "Port", track = "{track}", arrives = "{arrives}"'
    onward = 'at = "Port"' + f', track = "{then}"' * bool(then)
    first = _train("1", "Ath", "Port", _before(arrives), call) + 'forms = "2"\n'
    return first + _train("2", "Port", "Ath", departs, onward)


def day_of(*trains, network="terminus-day"):
    plan = read_plan(text_of(network) + "".join(trains))
    return Day(plan, plan.stations[0].name)


def graph(*trains, network="terminus-day"):
    day = day_of(*trains, network=network)
    return booked_graph(day.station, day.as_booked())


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _before(time):
    return clock(int(read_time(time)) // 60 - 6)


def _train(number, origin, to, departs, call):
    keys = f'number = "{number}"\nfrom = "{origin}"\nto = "{to}"\ndeparts = "{departs}"'
    return f"[[train]]\n{keys}\ncalls = [{{ {call} }}]\n"
