"""What is known of a current that came by a network, and so perhaps late."""

from typing import NamedTuple


class Lateness(NamedTuple):
    sent: int
    """When it began at its sender, on the receiver's clock."""
    longest_ms: int
    """How late the next of the same code may be. 0 if none follows."""
