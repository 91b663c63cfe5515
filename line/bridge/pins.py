"""A Raspberry Pi's pins, through gpiozero, which is loaded only when a map has some."""

import asyncio
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from line.bridge.conventions import PIN, Device
from line.bridge.debounce import Level
from line.bridge.mapfile import Map, at
from line.bridge.outputs import at_rest
from line.net.transport.clock import now_ms
from post.phrases import phrase
from post.words import BadInput

Show = Callable[[Mapping[Device, str | None]], None]


def load_gpiozero() -> Any:
    try:
        import gpiozero
    except ImportError:
        said = phrase("[pin] needs gpiozero. Install it: pip install 'block-telegraph[pins]'.")
        raise BadInput(said) from None
    return gpiozero


@contextmanager
def open_pins(wiring: Map, feel: Callable[[Device, Level], None]) -> Iterator[Show]:
    """Gives the function that sets the outputs. `feel` is called in the running loop."""
    gpiozero, loop = load_gpiozero(), asyncio.get_running_loop()
    lamps: dict[Device, Any] = {}

    def show(words: Mapping[Device, str | None]) -> None:
        for device, lamp in lamps.items():
            if lamp.value != (lit := words[device] == "on"):
                lamp.value = lit

    def moved(device: Device, active: bool) -> None:
        # gpiozero's own thread calls this, perhaps as the loop closes.
        with suppress(RuntimeError):
            loop.call_soon_threadsafe(feel, device, Level(active, now_ms()))

    with ExitStack() as stack:
        for device, entry in wiring.file.entries.items():
            if device.kind != PIN:
                continue
            with at(wiring.file.path, device), _explained(gpiozero):
                if device in wiring.outputs:
                    lit = at_rest(wiring.outputs[device]) == "on"
                    lamp = gpiozero.DigitalOutputDevice(
                        device.name, active_high=not entry.inverted, initial_value=lit
                    )
                    lamps[device] = stack.enter_context(lamp)
                    continue
                # Not gpiozero's bounce_time: it can drop the last edge, and leave a button held.
                contact = stack.enter_context(
                    gpiozero.DigitalInputDevice(device.name, pull_up=True)
                )
            made, broken = (partial(moved, device, on != entry.inverted) for on in (True, False))
            contact.when_activated = lambda _=None, call=made: call()
            contact.when_deactivated = lambda _=None, call=broken: call()
            feel(device, Level(contact.is_active != entry.inverted, now_ms(), retained=True))
        try:
            yield show
        finally:
            show({device: at_rest(wiring.outputs[device]) for device in lamps})


@contextmanager
def _explained(gpiozero: Any) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It warns of each driver that it tries in turn.
            yield
    except gpiozero.BadPinFactory:
        said = phrase(
            "this machine has no pins that gpiozero can drive. On a Raspberry Pi, install lgpio; "
            "elsewhere, set GPIOZERO_PIN_FACTORY=mock to try the map."
        )
        raise BadInput(said) from None
    except Exception as error:  # Each of its drivers has errors of its own.
        said = phrase(
            "this pin cannot be used ({cause}). Give a free GPIO number, such as 17.",
            cause=str(error),
        )
        raise BadInput(said) from None
