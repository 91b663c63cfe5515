"""The Belgian interlocked block (Notions élémentaires d'exploitation technique, chapter III)."""

from post.phrases import phrase
from post.systems.system import System

SYSTEMS = {
    "belgian-interlocked": System(
        phrase("Belgian interlocked block"),
        "belgian.build",
        "belgian.advice",
        {"double": ("",)},
        (),
        {"treadle_field": ("old", "new")},
    )
}
