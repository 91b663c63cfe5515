"""The Mors automatic block (Block-System Automatique à courant de voie)."""

from post.phrases import phrase
from post.systems.system import System

ARRANGEMENTS = ("open-steady", "open-momentary", "closed-momentary", "closed-steady")

SYSTEMS = {
    "mors": System(
        phrase("Mors automatic block"),
        "mors.build",
        "mors.advice",
        {"double": ("",)},
        (),
        {"arrangement_1": ARRANGEMENTS, "arrangement_2": ARRANGEMENTS},
    )
}
