"""Weight motors: each opening of a signal lets its weight fall, until somebody winds it up."""

from collections.abc import Mapping

from post.apparatus.design import Apparatus
from post.apparatus.instrument import Instrument
from post.phrases import term

WORDS = (term("high"), term("low"), term("down"))
_LOW = 0.75


class Motors:
    def __init__(self, apparatus: Apparatus, fallen: dict[str, int]) -> None:
        self._motors, self._bit = apparatus.design.motors, apparatus.board.bit
        self.fallen = fallen
        """By signal: its openings since the last winding."""

    def opened(self, signal: str) -> None:
        if signal in self._motors:
            self.fallen[signal] = self.fallen.get(signal, 0) + 1

    def wind(self, direction: int) -> bool:
        lowered = [
            name
            for name, motor in self._motors.items()
            if motor.direction == direction and name in self.fallen
        ]
        for name in lowered:
            del self.fallen[name]
        return bool(lowered)

    def drive(self, instrument: Instrument, now: int) -> None:
        for name, motor in self._motors.items():
            down = self.fallen.get(name, 0) >= motor.openings
            if down != instrument.rack.up(motor.run_down):
                instrument.set(self._bit[motor.run_down], down, now)

    def left(self) -> dict[str, int]:
        """For each direction, the openings that its lowest weight has left."""
        left: dict[str, int] = {}
        for name, motor in self._motors.items():
            gauge, own = motor.gauge, motor.openings - self.fallen.get(name, 0)
            left[gauge] = max(0, min(own, left.get(gauge, own)))
        return left

    def indications(self) -> Mapping[str, str]:
        low = max((motor.openings for motor in self._motors.values()), default=0) * (1 - _LOW)
        return {name: WORDS[(left <= low) + (not left)] for name, left in self.left().items()}
