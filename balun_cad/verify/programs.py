"""Do the machine files still make the parts?"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from balun_cad.cad.step import Solid
from balun_cad.errors import GeometryError, SpecError
from balun_cad.model.circuit import Findings
from balun_cad.model.machining import Program
from balun_cad.package.manifest import inside
from balun_cad.text import read_text
from balun_cad.verify.gcode import ProgramError, moves
from balun_cad.verify.milling import Mill


def check_programs(folder: Path, programs: Sequence[Program], solids: Mapping[str, Solid], findings: Findings) -> None:
    for name in dict.fromkeys(program.part for program in programs):
        own = [program for program in programs if program.part == name]
        if name not in solids:
            findings.not_checked.append(f"The machine files for {name}, since the part can't be read.")
            continue
        program = own[0]
        try:
            machine = Mill(solids[name], program, [solids[each] for each in program.fixtures if each in solids])
            for program in own:
                machine.run(program, moves(read_text(inside(folder, program.file))))
            machine.compare(findings)
        except (ProgramError, SpecError, GeometryError) as error:
            findings.fail(
                "files", f"{program.file}: {str(error).rstrip('.')}. Mend it or build again; don't run it as it is."
            )
        findings.not_checked.append(
            "Tool holders, clamps and cutting forces, and the holes, which are drilled by hand from the drawings."
        )
