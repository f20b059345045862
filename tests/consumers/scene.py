"""The terrain that every consumer gets, and what must be true of whatever one reads.

The ground is an oblong plane that falls faster to the south than to the east, so a mirror, a turn or a
stretch changes the height at every probe. Positions are metres east and south of the north-west corner.
"""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Point = tuple[float, float]

COLUMNS, ROWS, SPACING = 97, 65, 2.0
WIDTH, DEPTH = (COLUMNS - 1) * SPACING, (ROWS - 1) * SPACING
HOLE: Point = (150.3, 30.6)
PAINT: Point = (40.3, 100.6)
TINT: Point = (50.3, 30.6)
# Solid ground: near the corners, and where the hole would be in a mirror.
PROBES: list[Point] = [(3.3, 2.6), (188.3, 2.6), (3.3, 124.6), (188.3, 124.6), (41.7, 30.6), (150.3, 97.4)]


def height(east: Any, south: Any) -> Any:
    return 140 - 0.1 * east - 0.3 * south


RELIEF: float = height(0, 0) - height(WIDTH, DEPTH)


def run(*command: str | Path) -> str:
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if result.returncode != 0:
        raise AssertionError(f"{command[0]} ended with {result.returncode}:\n{result.stdout}{result.stderr}")
    return result.stdout


def drop(triangles: Array, point: Point) -> tuple[int, Array] | None:
    """The highest of the triangles (east, south, up) over a point, and the shares of its corners there."""
    east, south = (triangles[..., axis] - point[axis] for axis in (0, 1))
    areas = np.roll(east, -1, 1) * np.roll(south, -2, 1) - np.roll(east, -2, 1) * np.roll(south, -1, 1)
    hits = np.flatnonzero(((areas >= 0).all(1) | (areas <= 0).all(1)) & (abs(areas.sum(1)) > 1e-9))
    if not hits.size:
        return None
    shares = areas[hits] / areas[hits].sum(1, keepdims=True)
    top = (shares * triangles[hits, :, 2]).sum(1).argmax()
    return hits[top], shares[top]


class Consumer(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        south, east = np.indices((ROWS, COLUMNS)) * SPACING
        header = f"ncols {COLUMNS}\nnrows {ROWS}\nxllcorner 0\nyllcorner 0\ncellsize {SPACING}"
        np.savetxt(self.folder / "plane.asc", height(east, south), "%.4f", header=header, comments="")

    def export(self, name: str, *options: str) -> Path:
        edits = [f"hole path={HOLE[0]},{HOLE[1]} radius=10",
                 "fill material=1",
                 f"paint path={PAINT[0]},{PAINT[1]} radius=20 material=2",
                 f"tint path={TINT[0]},{TINT[1]} radius=20 color=ff0000"]
        run(os.environ["MORAINE_CLI"], "convert", self.folder / "plane.asc", self.folder / name,
            *(f"--do={edit}" for edit in edits), *options)
        return self.folder / name

    def preset(self, name: str) -> tuple[Path, dict[str, Any]]:
        folder = self.export(name, f"--preset={name}")
        about = json.loads((folder / "import.json").read_text())
        self.assertAlmostEqual(about["size_x"], WIDTH, 3)
        self.assertAlmostEqual(about["size_y"], DEPTH, 3)
        return folder, about

    def check_mesh(self, corners: Array, scale: float = 1, base: float = 0) -> Array:
        """Takes triangles with X east, Y north and Z up, and returns them in the terrain's own frame."""
        low, high = corners.min((0, 1)), corners.max((0, 1))
        np.testing.assert_allclose((high - low) / scale, (WIDTH, DEPTH, RELIEF + base), atol=0.01)
        triangles = (corners - (low[0], high[1], high[2])) * (1, -1, 1) / scale + (0, 0, height(0, 0))
        for probe in PROBES:
            hit = drop(triangles, probe)
            assert hit, f"no ground at {probe}"
            self.assertAlmostEqual(hit[1] @ triangles[hit[0], :, 2], height(*probe), delta=0.01)
            a, b, c = corners[hit[0]]
            self.assertGreater(np.cross(b - a, c - a)[2], 0, "the ground faces down")
        self.assertIsNone(drop(triangles, HOLE), "the hole is closed")
        return triangles

    def check_heights(self, metres: Array, spacing: Point, slack: float = 0) -> None:
        """Takes the rows from the north. Padding must repeat the edge."""
        south, east = np.indices(metres.shape)
        expected = height(np.minimum(east * spacing[0], WIDTH), np.minimum(south * spacing[1], DEPTH))
        self.assertGreater((metres.shape[1] - 0.5) * spacing[0], WIDTH)
        self.assertGreater((metres.shape[0] - 0.5) * spacing[1], DEPTH)
        np.testing.assert_allclose(metres, expected, atol=0.01 + slack)

    def check_holes(self, holes: Array, spacing: Point) -> None:
        self.assertTrue(at(holes, HOLE, spacing), "the hole is closed")
        for probe in PROBES:
            self.assertFalse(at(holes, probe, spacing), f"a hole at {probe}")

    def check_red(self, color: Array) -> None:
        self.assertGreater(color[0], 2 * max(color[1], color[2]), "the tint is elsewhere")


def at(picture: Array, point: Point, spacing: Point) -> Any:
    return picture[round(point[1] / spacing[1]), round(point[0] / spacing[0])]
