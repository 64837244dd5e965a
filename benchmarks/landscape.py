"""Time a speciation on grids of 3 x 3 to 30 x 30 patches, with the peak memory, on one core.

    python benchmarks/landscape.py

Evolution would take days to fill 900 patches. So a 3 x 3 grid is evolved, and laid side by side
with copies of itself whose species count as new ones. The exit status is 1 if a run needs 2 GB.
"""

import json
import resource
import shutil
import sys
import tempfile
import zlib
from pathlib import Path
from typing import Any

from first_release import NEW, UNRECORDED, build_main, call, summary_of

# Each side, with the speciations that are timed.
SIDES = {3: 2_000, 9: 500, 30: 300}
AGE = 12_000
MOST_MEGABYTES = 2_000


def grow_calm(run: Path) -> None:
    """Evolves a 3 x 3 grid with no patch on a cycle, which would be one in every copy."""
    growing = ("max_steps=5000", "report=false", *UNRECORDED, f"speciations={AGE}")
    call(NEW, "run", "grid", "--seed", 1, "--out", run, settings=growing)
    age, unsettled = AGE, None
    while unsettled != (unsettled := summary_of(run)["unsettled"]):
        age += 20
        call(NEW, "resume", run, settings=(f"speciations={age}",))


def tile(world: dict[str, Any], side: int) -> None:
    """Makes a stored 3 x 3 world one of this side."""
    small, births = world["patches"], world["course"]["births"]
    world["patches"] = []
    for row in range(side):
        for column in range(side):
            residents = json.loads(json.dumps(small[row % 3 * 3 + column % 3][1]))
            for resident in residents[1:]:
                resident["species"]["number"] += births * (row // 3 * side + column // 3)
            world["patches"].append([str(row * side + column + 1), residents])
    world["course"]["births"] = births * side * side
    world["parameters"]["space"].update(rows=side, columns=side)
    world.pop("asleep", None)


def tiled(small: Path, side: int) -> Path:
    run = shutil.copytree(small, small.with_name(f"grid-{side}"))
    checkpoint = run / "replicates" / "0000" / "checkpoint"
    stored = json.loads(checkpoint.read_text())
    tile(stored["contents"]["state"]["now"]["world"], side)
    stored["crc32"] = zlib.crc32(json.dumps(stored["contents"]).encode())
    checkpoint.write_text(json.dumps(stored))
    return run


def timed(start: Path, length: int, settings: tuple[str, ...]) -> tuple[float, dict[str, str]]:
    """The milliseconds of a speciation, and the summary."""
    with tempfile.TemporaryDirectory() as out:
        words = ("run", "grid", "--from", start, "--seed", 1, "--out", out)
        seconds = call(NEW, *words, settings=(*settings, f"speciations={length}"))
        return 1e3 * seconds / length, summary_of(Path(out))


def main() -> int:
    build_main()
    print("side unsettled      ms ms unrecorded  peak MB")
    with tempfile.TemporaryDirectory() as scratch:
        small = Path(scratch, "small")
        grow_calm(small)
        for side, length in SIDES.items():
            start = tiled(small, side)
            settings = ("max_steps=5000", f"rows={side}", f"columns={side}", "report=false")
            whole, summary = timed(start, length, settings)
            bare, _ = timed(start, length, (*settings, *UNRECORDED))
            if float(summary["occupied_patches"]) < side * side:
                sys.exit("a patch has no consumer")
            peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1e3
            print(f"{side:4} {summary['unsettled']:>9} {whole:7.2f} {bare:13.2f} {peak:8.0f}")
    return 0 if peak < MOST_MEGABYTES else 1


if __name__ == "__main__":
    sys.exit(main())
