"""The wire model that the check solved, as a NEC-2 deck."""

from collections.abc import Sequence
from pathlib import Path

from balun_cad.model.circuit import Reading
from balun_cad.model.probes import AerialReading
from balun_cad.text import one_line


def write_nec(folder: Path, title: str, readings: Sequence[Reading]) -> None:
    for aerial in (each.aerial for each in readings if isinstance(each, AerialReading)):
        counts = aerial.segments()
        counts[0] -= not aerial.grounded  # NEC feeds the middle of a segment, and MININEC the end of one
        cards = [
            f"CM balun-cad: {one_line(title).encode('ascii', 'replace').decode()[:60]}",
            "CM Metres, from the STEP files. The source is at the antenna's terminals,",
            "CM without the capacitors or hairpin. NEC-2 is poor where unequal wires meet.",
            "CE",
        ]
        for tag, (count, stick) in enumerate(zip(counts, aerial.sticks, strict=True), 1):
            cards.append(f"GW {tag} {count} " + " ".join(f"{v:.6g}" for v in (*stick.start, *stick.end, stick.radius)))
        cards += ["GE 1", "GN 1"] if aerial.grounded else ["GE 0"]
        cards += ["EK 0", f"EX 0 1 {1 if aerial.grounded else counts[0] // 2 + 1} 0 1 0"]
        cards += [f"FR 0 1 0 0 {aerial.frequency / 1e6:.6f} 0", "XQ", "EN"]
        (folder / "antenna.nec").write_text("\n".join(cards) + "\n", "ascii")
