"""Balls dropped into hollows of the exported ground, and a look at it from above."""
import json
import os
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image
from scene import Array, run

HERE = Path(__file__).parent
# Oblong ground of oblong cells, in a size that no simulator takes as it is.
COLUMNS, ROWS, ACROSS, DOWN = 97, 81, 0.25, 0.2
WIDTH, DEPTH = (COLUMNS - 1) * ACROSS, (ROWS - 1) * DOWN
# Metres east and south, and heights on both sides of 0.
HOLLOWS = [(3.0, 3.0, -2.0), (21.0, 4.0, -1.0), (5.0, 13.0, 0.5), (20.0, 12.0, -3.5)]
RED, BLUE = (7.0, 4.0), (19.0, 13.0)
RADIUS = 0.5
# Of both cameras.
EYE, PIXELS, FIELD = 60, 400, np.radians(30)


def height(east: Array, south: Array) -> Array:
    """Level ground with a cone in each hollow."""
    heights = np.full(np.shape(east), 3.0)
    for x, y, z in HOLLOWS:
        distance = np.hypot(east - x, south - y)
        heights = np.where(distance <= 3, z + 0.8 * distance, heights)
    return heights


def in_world(east: float, south: float, up: float) -> Array:
    return np.array([east - WIDTH / 2, DEPTH / 2 - south, up])


class Simulator(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(os.environ.get("KEEP_IN", scratch.name))
        south, east = np.indices((ROWS, COLUMNS))
        header = f"ncols {COLUMNS}\nnrows {ROWS}\nxllcorner 500\nyllcorner 500\ndx {ACROSS}\ndy {DOWN}"
        np.savetxt(self.folder / "hollows.asc", height(east * ACROSS, south * DOWN), "%.4f", header=header,
                   comments="")

    def drop(self, preset: str, *environment: str) -> Path:
        folder = self.folder / preset
        run(os.environ["MORAINE_CLI"], "convert", self.folder / "hollows.asc", folder, f"--preset={preset}",
            *(f"--do=tint path={x},{y} radius=1 color={color}" for (x, y), color in ((RED, "ff0000"), (BLUE, "0000ff"))))
        starts = [",".join(map(str, in_world(x + 0.9, y - 0.6, z + 3))) for x, y, z in HOLLOWS]
        output = run("env", f"HOME={self.folder}", *environment, "xvfb-run", "-a", "micromamba", "run", "-p",
                     Path(os.environ["SIMULATORS"]) / preset, "python", HERE / f"{preset}-drop.py", folder,
                     str(RADIUS), *starts)
        # A ball rests on the sides of a cone, above its tip.
        lift = RADIUS * np.hypot(1, 0.8)
        rests = json.loads(output.splitlines()[-1])
        errors = np.array(rests) - [in_world(x, y, z + lift) for x, y, z in HOLLOWS]
        print(f"off by up to {abs(errors).max(0).round(3)} m ... ", end="", flush=True)
        self.assertLess(abs(errors).max(), 0.04, errors)
        return folder

    def check_view(self, view: Array) -> None:
        for channel, (east, south) in (0, RED), (2, BLUE):
            x, y, z = in_world(east, south, float(height(np.array(east), np.array(south))))
            expected = PIXELS / 2 * (1 + np.array([-y, x]) / (EYE - z) / np.tan(FIELD / 2))
            others = np.delete(view[..., :3], channel, 2).max(2)
            spot = np.argwhere(view[..., channel] > 1.5 * others + 20)
            self.assertTrue(spot.size, "the tint does not show")
            np.testing.assert_allclose(spot.mean(0) + 0.5, expected, atol=2.5)


class Mujoco(Simulator):
    def test_balls_and_colours(self) -> None:
        self.check_view(np.load(self.drop("mujoco") / "above.npy"))


class Gazebo(Simulator):
    def test_balls_and_colours(self) -> None:
        # Its parts talk to each other over the loopback address only.
        folder = self.drop("gazebo", "GZ_IP=127.0.0.1", f"GZ_PARTITION=moraine-{os.getpid()}")
        self.check_view(np.asarray(Image.open(min((folder / "above").glob("*.png")))))
        for name in "model.sdf", "world.sdf":
            self.assertIn("Valid", run("micromamba", "run", "-p", Path(os.environ["SIMULATORS"]) / "gazebo", "gz", "sdf",
                                       "--check", folder / name))
