"""Circuits with one contact taken out, and the wire joined across where it stood."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

from post.apparatus.design import Apparatus
from post.relay.expr import ALWAYS, Contact, Series, parallel, series
from post.systems import SYSTEMS, apparatus_for

_MIRROR = str.maketrans("12", "21")


def path_of(design, circuit):
    """A relay's coil; or for `open.1`, the path that frees that signal's lever."""
    if circuit in design.controls:
        return design.controls[circuit].moves[0].needs
    return design.circuit.elements[circuit].coil


def contacts_of(design, circuit):
    """By name: a back contact has ~ in front, and one that comes again a mark after it."""
    names = []
    for contact in path_of(design, circuit).contacts():
        name = ("" if contact.front else "~") + contact.name
        while name in names:
            name += "'"
        names.append(name)
    return names


def bridged(path, place):
    count = iter(range(1000))

    def walk(part):
        if isinstance(part, Contact):
            return ALWAYS if next(count) == place else part
        parts = [walk(each) for each in part.parts]
        return series(parts) if isinstance(part, Series) else parallel(parts)

    return walk(path)


def mutant(spec, circuit, place):
    design = SYSTEMS[spec.system].design(spec)
    path = bridged(path_of(design, circuit), place)
    if circuit in design.controls:
        pull = design.controls[circuit].moves[0]
        for control in list(design.controls.values()):
            moves = [replace(m, needs=path) if m is pull else m for m in control.moves]
            design.control(replace(control, moves=tuple(moves)))
    else:
        design.circuit.wire(Contact(circuit), path)
    return Apparatus(design)


@contextmanager
def mutated(plan, post, circuit, contact):
    """Within the block the post lacks the contact. On single track, so does the one facing it."""
    spec = plan.specs[post]
    place = contacts_of(apparatus_for(spec).design, circuit).index(contact)
    mutants = {spec: mutant(spec, circuit, place)}
    if plan.single and post == 0:
        mutants[plan.specs[-1]] = mutant(plan.specs[-1], circuit.translate(_MIRROR), place)

    def built(wanted):
        return mutants.get(wanted) or apparatus_for(wanted)

    with patch("line.plan.model.apparatus_for", built), patch("post.box.apparatus_for", built):
        yield
