"""The preparation treadle, which tells a train from shunting (sheet 317 943-9)."""

from post.apparatus.design import Design, Site
from post.phrases import phrase
from post.relay.expr import Contact, Expr


def preparation(design: Design, d: int, lasting: Expr) -> Contact:
    """Returns the relay that records the treadle for as long as `lasting` is closed."""
    treadle = design.treadle("preparation", d, Site.APPROACH, f"Pr.{d}")
    prepared = design.circuit.relay(
        f"K.Pr.{d}",
        phrase("a train has passed the preparation treadle"),
        phrase("no train has passed the preparation treadle"),
        kept=True,
    )
    design.circuit.wire(prepared, (treadle | prepared) & lasting)
    design.circuit.renamed |= {f"Pp.{d}": treadle.name, f"K.Pp.{d}": prepared.name}
    return prepared
