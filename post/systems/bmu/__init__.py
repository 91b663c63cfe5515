"""The SNCF's Block Manuel Unifié (sheets 317 943, 317 944 and 317 954)."""

from post.phrases import phrase
from post.systems.system import GARAGE, System

_EARLY = ("1959", "pre-1959")
_OPTIONS = {"flaps": ("none", "announce", "both"), **GARAGE}

SYSTEMS = {
    "bmu-coded": System(
        phrase("BMU, coded pulses"),
        "bmu.build",
        "bmu.advice",
        {"double": _EARLY, "single": _EARLY},
        options=_OPTIONS,
    ),
    "bmu-vibrated": System(
        phrase("BMU, vibrated tones"),
        "bmu.build",
        "bmu.advice",
        {"double": _EARLY, "single": ("1961",)},
        options=_OPTIONS,
    ),
}
