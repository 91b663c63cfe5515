"""Telephone block (Notions élémentaires d'exploitation technique, chapter II)."""

from post.phrases import phrase
from post.systems.system import System

SYSTEMS = {
    "telephone": System(
        phrase("telephone block"),
        "telephone.build",
        "telephone.advice",
        {"double": ("",), "single": ("",)},
        ("temporary",),
    )
}
