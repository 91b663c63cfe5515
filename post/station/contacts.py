"""The elements of a frame's circuit, by what each belongs to. Their names are ours."""

from post.relay.expr import Contact


def arm(signal: str) -> Contact:
    return Contact(f"Sém.{signal}")


def freed(route: str) -> Contact:
    return Contact(f"Lib.{route}")


def catch(route: str) -> Contact:
    """What holds a route lever over until the route is freed."""
    return Contact(f"Encl.{route}")


def track_circuit(route: str) -> Contact:
    return Contact(f"Voie.{route}")


def reached(route: str) -> Contact:
    return Contact(f"K.{route}")


def treadle_of(name: str) -> Contact:
    return Contact(f"Péd.{name}")


def entered(route: str) -> Contact:
    return Contact(f"Ent.{route}")


def bar(link: str) -> Contact:
    """The locking bar, which is up while a train stands on these points."""
    return Contact(f"Latte.{link}")


def rodding(link: str) -> Contact:
    return Contact(f"Tringle.{link}")


def obstacle(link: str) -> Contact:
    return Contact(f"Obst.{link}")


def plunger(link: str) -> Contact:
    return Contact(f"Verrou.{link}")


def crank(link: str) -> Contact:
    return Contact(f"Man.{link}")


def blades(link: str, over: bool) -> Contact:
    """Closed while the points are detected so."""
    return Contact(f"Aig.{'R' if over else 'N'}.{link}")


def block(line: str) -> Contact:
    """Closed while the line's terminal lets a train out."""
    return Contact(f"Bloc.{line}")


def home(line: str) -> Contact:
    """Closed while the line's terminal lets a train in."""
    return Contact(f"Entrée.{line}")


def slot(route: str, cabin: str) -> Contact:
    """Closed while that cabin's slot lets the route's signal open."""
    return Contact(f"Slot.{cabin}/{route}")


def treadle_field(signal: str) -> Contact:
    """Closed unless a train is being set back from this signal."""
    return Contact(f"Champ.{signal}")


def trailed(link: str) -> Contact:
    return Contact(f"Tal.{link}")


def fuse(link: str) -> Contact:
    """Up once it has blown."""
    return Contact(f"Fus.{link}")


def snow(link: str) -> Contact:
    return Contact(f"Neige.{link}")


def source(supply: str) -> Contact:
    return Contact(f"Src.{supply}")


def current(supply: str) -> Contact:
    """Closed while the frame has this supply, from whichever source."""
    return Contact(f"Cour.{supply}")


def changeover(supply: str, position: str) -> Contact:
    return Contact(f"Com.{position}.{supply}")


RAIL_KEY = Contact("Clé.rails")
"""While it is turned, no insulated rail holds a handle."""
TRAILING_BELL = Contact("Sn.Tal")


def astray(link: str, over: bool) -> Contact:
    """Up while a real sensor says that these points do not lie so."""
    return Contact(f"Ctl.{'R' if over else 'N'}.{link}")
