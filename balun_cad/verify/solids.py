"""Are the part files sound, and do they fit together?"""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

from balun_cad.cad.contacts import Contact, contacts
from balun_cad.cad.step import Solid
from balun_cad.errors import GeometryError
from balun_cad.geometry import outline
from balun_cad.model.circuit import Findings
from balun_cad.model.parts import Label, cut_through
from balun_cad.package.manifest import inside

_CLEARANCE = 0.5e-3  # m
_MEND = "Export it again as one closed solid, or build the package again."


def read_solids(folder: Path, labels: Sequence[Label], findings: Findings) -> list[Solid]:
    """Those that can be measured. The rest are failures."""
    solids = []
    for label in labels:
        try:
            solid = Solid(label, inside(folder, label.file or ""))
        except GeometryError as error:
            findings.fail("geometry", f"{label.file} {error}, so the figures are without it. {_MEND}")
            continue
        if not solid.is_valid:
            findings.fail("geometry", f"{label.file} is not a valid solid, so the figures are without it. {_MEND}")
            continue
        if len(solid.pieces) > 1:
            findings.fail("geometry", f"{label.file} has a break: it is {len(solid.pieces)} separate solids. {_MEND}")
        solids.append(solid)
    named = {label.file for label in labels}
    for stray in sorted(f"parts/{path.name}" for path in (folder / "parts").glob("*.st*p")):
        if stray not in named:
            findings.not_checked.append(f"{stray} is not in design.json's parts, so it was not read.")
    return solids


def check_fit(solids: Sequence[Solid], findings: Findings) -> None:
    """No part passes through another, each net is one piece of metal, nets don't touch, and spacers hold something."""
    fitted = [solid for solid in solids if solid.label.role != "fixture"]
    found = contacts(combinations(fitted, 2))
    for contact in found:
        first, second = contact.first.label, contact.second.label
        if contact.overlap:
            findings.fail(
                "geometry",
                f"{first.name} and {second.name} overlap by {contact.overlap * 1e9:.3g} mm³ {_near(contact)}. Move "
                "one, or cut it back.",
            )
        if first.role == second.role == "conductor" and first.net != second.net:
            findings.fail(
                "geometry",
                f"{first.name} shorts to {second.name} {_near(contact)}: {first.net} and {second.net} must not touch. "
                "Open the gap.",
            )
    metal = [solid for solid in fitted if solid.label.role == "conductor"]
    for net in dict.fromkeys(solid.label.net for solid in metal):
        groups = _joined([solid for solid in metal if solid.label.net == net], found)
        if len(groups) > 1:
            pieces = "; ".join(" + ".join(solid.label.name for solid in group) for group in groups)
            findings.fail(
                "geometry", f"There is a break in the {net} net. These don't touch each other: {pieces}. Close the gap."
            )
    for solid in fitted:
        if solid.label.role == "dielectric" and not _is_held(solid, fitted):
            findings.fail(
                "geometry",
                f"{solid.label.name} doesn't reach the conductors, so it holds nothing. Move it back into place.",
            )


def _is_held(dielectric: Solid, solids: Sequence[Solid]) -> bool:
    """Whether it is a coat round one conductor, or lies within a clearance of two things that it keeps apart."""
    z = (dielectric.breaks[0] + dielectric.breaks[-1]) / 2
    cut = dict(cut_through(solids, z))
    own = cut.pop(dielectric.label, ())
    near = {label.net or label.name for label, region in cut.items() if _within_a_clearance(own, region)}
    size = outline.bounds(own) if own else (0j, 0j)
    return len(near) > 1 or (bool(near) and dielectric.breaks[-1] - dielectric.breaks[0] > 5 * abs(size[1] - size[0]))


def _within_a_clearance(first: outline.Region, second: outline.Region) -> bool:
    return any(
        edge.distance(point) < _CLEARANCE
        for a, b in ((first, second), (second, first))
        for point in outline.flatten(a, 0.5)
        for edge in b
    )


def _near(contact: Contact) -> str:
    return f"near z = {contact.place[2] * 1e3:.1f} mm"


def _joined(solids: Sequence[Solid], found: Sequence[Contact]) -> list[list[Solid]]:
    groups = [[solid] for solid in solids]
    for contact in found:
        ends = [group for group in groups if contact.first in group or contact.second in group]
        if len(ends) == 2:
            ends[0] += ends[1]
            groups.remove(ends[1])
    return groups
