"""Time the commands on the paper's balun against a bare `import cadquery`: python benchmarks/commands.py [RUNS].

Each round runs every command once, so that both sides of a ratio see the same machine. The least time is kept.
Peak memory is printed where the system reports it.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SPEC = Path(__file__).parent.parent / "templates" / "slotted-coax-balun.toml"


def run(words: list[str]) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    start, megabytes = time.perf_counter(), float("nan")
    process = subprocess.Popen([sys.executable, *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(process.pid, 0)
        megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    else:
        status = process.wait()
    if status:
        sys.exit(f"{' '.join(words)} failed")
    return time.perf_counter() - start, megabytes


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        package, ours = str(Path(scratch) / "package"), ["-m", "balun_cad"]
        commands = {
            "import cadquery": ["-c", "import cadquery"],
            "--help": [*ours, "--help"],
            "design": [*ours, "design", str(SPEC)],
            "build": [*ours, "build", str(SPEC), "-o", package],
            "check": [*ours, "check", package],
        }
        rounds = [[run(words) for words in commands.values()] for _ in range(int(sys.argv[1]) if sys.argv[1:] else 3)]
        size = sum(path.stat().st_size for path in Path(package).rglob("*"))
    best = [min(times) for times in zip(*rounds, strict=True)]
    for name, (seconds, megabytes) in zip(commands, best, strict=True):
        print(f"{name:16}{seconds:6.2f} s{seconds / best[0][0]:6.2f} x{megabytes:6.0f} MB")
    print(f"package {size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
