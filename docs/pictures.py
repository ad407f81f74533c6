"""Copy each built starter's first render into the docs, small: balun-cad build templates/*.toml, then run this."""

import sys
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parent.parent
outputs = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "outputs"
for template in sorted((ROOT / "templates").glob("*.toml")):
    render = Image.open(outputs / template.stem / "renders" / "whole.png")
    render.quantize(64, dither=Image.Dither.NONE).save(
        ROOT / "docs" / "pictures" / f"{template.stem}.png", optimize=True
    )
