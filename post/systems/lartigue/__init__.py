"""The two unified Lartigue blocks (sheets 317 942)."""

from post.phrases import phrase
from post.systems.system import GARAGE, System

_FITTINGS = ("blocking", "signals", "temporary")

SYSTEMS = {
    "blu": System(
        phrase("Block Lartigue Uniformisé"),
        "lartigue.blu",
        "lartigue.advice",
        {"double": ("",)},
        _FITTINGS,
        GARAGE,
    ),
    "blus": System(
        phrase("Block Lartigue Uniformisé Simplifié"),
        "lartigue.blus",
        "lartigue.advice",
        {"double": ("",)},
        (*_FITTINGS, "preparation_treadle"),
        {"reminder_peg": ("false", "true")},
    ),
}
