"""Figures as words, by the unit that ends each name."""

from collections.abc import Mapping
from typing import Any

from balun_cad.units import ShopUnits, si

_UNITS = {"_v_m": "V/m", "_hz": "Hz", "_ohm": "ohm", "_f": "F", "_h": "H", "_w": "W", "_v": "V", "_t": "T", "_a": "A"}
_PLAIN = {"_db": " dB", "_deg": " deg", "_c": " C"}
_WORDS = {
    "vswr": "VSWR",
    "od": "OD",
    "fano": "Fano",
    "q": "Q",
    "z0": "Z0",
    "id": "ID",
    "a": "A",
    "klopfenstein": "Klopfenstein's",
}


def figure_rows(figures: Mapping[str, Any], show: ShopUnits) -> list[tuple[str, str]]:
    rows = []
    for name, value in figures.items():
        suffix = next((each for each in (*_UNITS, *_PLAIN, "_m") if name.endswith(each)), "")
        suffix = "" if name == "klopfenstein_a" else suffix  # his parameter, not amperes
        words = " ".join(_WORDS.get(word, word) for word in name.removesuffix(suffix).split("_"))
        values = value if isinstance(value, list) else [value]
        rows.append((words[0].upper() + words[1:], ", ".join(_text(each, suffix, show) for each in values) or "none"))
    return rows


def _text(value: Any, suffix: str, show: ShopUnits) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if not suffix and value > 1e8:
        return "infinite"
    if suffix == "_m":
        return show.text(value) if value > 2e-5 or not value else si(value, "m", 2).replace("µ", "u")
    if suffix in _UNITS:
        return si(value, _UNITS[suffix])
    return f"{value:.3g}{_PLAIN[suffix]}" if suffix else f"{value:.5g}"
