"""A flat part: its sheet, and its bare outline for a laser, a water jet or a board house."""

import math
from functools import reduce
from pathlib import Path

from balun_cad.geometry import outline
from balun_cad.geometry.boolean import subtract
from balun_cad.model.parts import Part
from balun_cad.model.shapes import Plate
from balun_cad.shop.drawings.frame import caption, flow_tables, hole_table, part_sheet, running_dimensions
from balun_cad.shop.drawings.sheet import Sheet, View, new_document, ratio, scale_to_fit
from balun_cad.shop.gerber import plan_of
from balun_cad.shop.job import Item, Job
from balun_cad.units import MM, ShopUnits


def is_cut_flat(part: Part) -> bool:
    """Whether cutting its outline from sheet is a way to make it."""
    return part.process not in ("bought", "strung") and not any(isinstance(cut.shape, Plate) for cut in part.cuts)


def write_cut_file(path: Path, plate: Plate, show: ShopUnits) -> None:
    """Closed polylines and circles on one layer, at 1:1, and nothing else."""
    document = new_document(show)
    document.layers.add("CUT")
    space, layer = document.modelspace(), {"layer": "CUT"}
    corner = outline.bounds(plate.outline)[0]
    for loop in outline.loops(outline.moved(plate.outline, -corner / show.metres, 1 / show.metres)):
        if whole := outline.as_circle(loop):
            space.add_circle((whole[0].real, whole[0].imag), whole[1], dxfattribs=layer)
        else:
            points = [(edge.start.real, edge.start.imag, math.tan(edge.sweep / 4)) for edge in loop]
            space.add_lwpolyline(points, "xyb", close=True, dxfattribs=layer)
    path.parent.mkdir(exist_ok=True)
    document.saveas(path)


def flat_sheets(job: Job, item: Item, plate: Plate) -> list[Sheet]:
    show, (low, high) = job.shop.show, outline.bounds(plate.outline)
    region, size = outline.moved(plate.outline, -low), high - low
    scale = min(scale_to_fit(size.real, 300), scale_to_fit(size.imag, 80))
    view = View(complex(185, 203) - size / 2 / MM * scale, scale)
    sheet = part_sheet(job, item, ratio(scale))
    sheet.region(view.region(region))
    if item.part.process == "routed":
        for copper in (part for part in job.parts if part.process == "etched"):
            on_top = copper.frame.origin[1] >= 0
            sheet.region(
                view.region(outline.moved(plan_of(copper), -low)),
                "THIN" if on_top else "HIDDEN",
                45 if on_top else None,
            )
        sheet.text(
            "From above. The top copper is hatched, and the underside's is dashed.", complex(185, 249), align="centre"
        )
    sheet.line([view(0, 0), view(0, size.imag)])
    sheet.datum(view(0, size.imag / 2))
    centres = [whole[0] for whole in map(outline.as_circle, outline.loops(region)) if whole]
    marked = {0.0: 0.0, size.real: 0.0} | {centre.real: centre.imag for centre in centres}
    running_dimensions(sheet, view, 0, marked, view(0, 0).imag - 7)
    sheet.dimension(
        view(size.real, 0), view(size.real, size.imag), view(size.real, size.imag / 2) + 10, size.imag, upright=True
    )
    edge_on = View(view(size.real, 0) + 24, scale)
    sheet.box(edge_on(0, 0), edge_on(plate.thickness, size.imag), "OUTLINE")
    sheet.dimension(
        edge_on(0, size.imag),
        edge_on(plate.thickness, size.imag),
        edge_on(plate.thickness, size.imag) + 12 + 6j,
        plate.thickness,
    )
    also = f"cut/{item.part.name}.dxf" if is_cut_flat(item.part) else f"print/{item.part.name}.3mf"
    caption(sheet, f"THE SHAPE IS ALSO IN {also}", complex(185, 254))
    if not is_cut_flat(item.part):
        walls = reduce(
            subtract, (cut.shape.outline for cut in item.part.cuts if isinstance(cut.shape, Plate)), plate.outline
        )
        sheet.region(view.region(outline.moved(walls, -low)))

    fine = item.part.process == "etched" and show.name == "mm"
    holes, corners = [["x", "y", "Diameter"]], [["x", "y", "Then"]]
    for loop in outline.loops(region):
        if whole := outline.as_circle(loop):
            sheet.centre_cross(view(whole[0].real, whole[0].imag), whole[1] / MM * scale + 2)
            holes.append([show.number(value, fine) for value in (whole[0].real, whole[0].imag, 2 * whole[1])])
        else:
            for edge in loop:
                then = (
                    f"R{show.number(edge.radius)} {'anticlockwise' if edge.sweep > 0 else 'clockwise'}"
                    if edge.sweep
                    else "straight"
                )
                corners.append(
                    [
                        show.number(edge.start.real, fine),
                        show.number(edge.start.imag, fine),
                        then + ", closing" * (edge is loop[-1]),
                    ]
                )
    sheets = [sheet]
    listed = [("Round holes", holes), ("Corners, from the lower left", corners)]
    _, y, z = item.part.frame.to_world((low.real, low.imag, 0)).tolist()
    listed.insert(0, ("Holes across it; y is from the lower left", hole_table(item.part, z, job, y, item.part.frame)))
    flow_tables(sheets, [(title, rows) for title, rows in listed if len(rows) > 1], view(0, 0).imag - 23)
    return sheets
