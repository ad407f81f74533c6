"""What every choke shares, whether it is wound or cut from line."""

from dataclasses import replace

from balun_cad.model.design import Design
from balun_cad.model.gauges import Limit
from balun_cad.model.need import Need, Offers

USUAL_CHOKING = 500.0  # ten times the cable's impedance: the handbook's rule
_FIGURE = "min_choking_impedance_ohm"


def choking_limit(least: float | None, advice: str) -> tuple[Limit, ...]:
    return (Limit(figure=_FIGURE, least=least, advice=advice),) if least else ()


def warned_if_weak(made: Design) -> Design:
    if any(limit.figure == _FIGURE for limit in made.circuit.limits):
        return made
    least = made.prediction.findings.figures[_FIGURE]
    weak = (
        f"The choking impedance falls to {least:.0f} ohm, under the usual {USUAL_CHOKING:g}, and passes only because "
        "the spec sets no limit. Give min_choking_impedance."
    )
    return replace(made, warnings=[*made.warnings, weak]) if least < USUAL_CHOKING else made


def choke_offers(need: Need) -> Offers:
    return [{"min_choking_impedance": f"{10 * need.source:g} ohm"}] if need.is_met_by(1) else "it changes no impedance"
