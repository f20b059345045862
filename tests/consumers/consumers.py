"""Exports, as other programs read them. build-aux/consumers installs those and runs this."""
import ctypes
import ctypes.util
import json
import re
import unittest
from pathlib import Path
from typing import Any

import numpy as np
from scene import (COLUMNS, DEPTH, HOLE, PAINT, PROBES, ROWS, SPACING, TINT, WIDTH, Array, Consumer, Point, at,
                   drop, run)
from simulators import Gazebo, Mujoco  # noqa: F401
from webmap import MapLibre  # noqa: F401

HERE = Path(__file__).parent
SHAPES = [[], ["--step=3"], ["--max-error=0.1"]]


def spacing_of(about: dict[str, Any]) -> Point:
    return about["spacing_x"], about["spacing_y"]


class PrusaSlicer(Consumer):
    def slicer(self, *arguments: str | Path) -> str:
        return run("prusa-slicer", "--datadir", self.folder / "settings", *arguments)

    def read(self, path: Path) -> Array:
        """The triangles that the slicer holds, which it writes out again."""
        self.slicer("--export-stl", "--output", self.folder / "echo.stl", path)
        facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
        return np.fromfile(self.folder / "echo.stl", facet, offset=84)["corners"].astype(float)

    def test_solids_need_no_repair(self) -> None:
        for name in "print.3mf", "print.stl":
            for shape in SHAPES:
                with self.subTest(name=name, shape=shape):
                    path = self.export(name, "--base=10", "--print-width=96", *shape)
                    facts = dict(re.findall(r"(\w+) = +(.*)", self.slicer("--info", path)))
                    self.assertEqual((facts["manifold"], facts["number_of_parts"]), ("yes", "1"))
                    self.assertFalse({"facets_reversed", "edges_fixed", "degenerate_facets"} & facts.keys())
                    self.check_mesh(self.read(path), scale=96 / WIDTH, base=10)

    def test_open_surfaces(self) -> None:
        self.check_mesh(self.read(self.export("surface.3mf")))
        # The slicer turns an STL inside out if it finds a negative volume, which an open surface may have.
        self.check_mesh(self.read(self.export("surface.stl"))[:, ::-1])

    def test_a_solid_slices(self) -> None:
        path = self.export("print.3mf", "--base=10", "--print-width=48")
        self.slicer("--export-gcode", "--output", self.folder / "print.gcode", path)
        layers = re.findall(r"^;Z:([\d.]+)", (self.folder / "print.gcode").read_text(), re.MULTILINE)
        self.assertAlmostEqual(float(layers[-1]), 16.9, delta=0.6)


class Blender(Consumer):
    def read(self, *paths: Path) -> list[Any]:
        run("blender", "--background", "--factory-startup", "--python-exit-code", "1", "--python",
            HERE / "blender.py", "--", *paths)
        return [dict(np.load(f"{path}.npz")) for path in paths]

    def test_meshes(self) -> None:
        paths = [self.export(f"mesh{i}.{extension}", *shape)
                 for extension in ("glb", "obj", "ply", "stl") for i, shape in enumerate(SHAPES)]
        for path, mesh in zip(paths, self.read(*paths)):
            with self.subTest(name=path.name):
                triangles = self.check_mesh(mesh["corners"])
                if path.suffix in (".glb", ".obj"):
                    hit = drop(triangles, TINT)
                    assert hit
                    u, v = hit[1] @ mesh["uvs"][hit[0]]
                    rows, columns, _ = mesh["pixels"].shape
                    self.check_red(mesh["pixels"][int((1 - v) * rows), int(u * columns)])
                    # The plane's normal, so neither the winding nor the axes have turned it.
                    np.testing.assert_allclose(mesh["normals"][hit[0]],
                                               [np.array([0.1, -0.3, 1]) / 1.1 ** 0.5] * 3, atol=0.01)

    def test_solids(self) -> None:
        paths = [self.export(f"solid.{extension}", "--base=10") for extension in ("glb", "obj", "ply", "stl")]
        for path, mesh in zip(paths, self.read(*paths)):
            with self.subTest(name=path.name):
                self.check_mesh(mesh["corners"], base=10)

    def test_tiles_keep_their_places(self) -> None:
        self.export("tile.glb", "--tiles=3x2", "--max-error=0.1")
        tiles = self.read(*self.folder.glob("tile_x*.glb"))
        self.assertEqual(len(tiles), 6)
        self.check_mesh(np.concatenate([tile["corners"] for tile in tiles]))

    def test_heightmaps(self) -> None:
        png, exr = self.read(self.export("h.png", "--output-range=0:200"), self.export("h.exr"))
        self.check_heights(200 * png["pixels"][..., 0], (SPACING, SPACING))
        self.check_heights(exr["pixels"][..., 0], (SPACING, SPACING))

    def test_unreal_pictures(self) -> None:
        """Unreal is in no registry, and Godot would cut its heights to 8 bits."""
        folder, about = self.preset("unreal")
        levels, holes, weights = (picture["pixels"][..., 0] for picture in self.read(
            folder / "heightmap.png", folder / "holes.png", folder / "weight_2.png"))
        spacing = about["scale_x"] / 100, about["scale_y"] / 100
        centimetres = about["location_z"] + (levels * 65535.0 - 32768) / 128 * about["scale_z"]
        # Square cells change the shorter side by up to half a cell.
        self.check_heights(centimetres / 100, spacing, slack=0.15 * spacing[1])
        self.check_holes(holes > 0.5, spacing)
        self.assertGreater(at(weights, PAINT, spacing), 0.9)


class GltfValidator(Consumer):
    def test_no_errors_or_warnings(self) -> None:
        further = [["--base=10"], ["--texture-size=0"], ["--exaggeration=50"], ["--tiles=2x2", "--lods=2"]]
        for i, options in enumerate(SHAPES + further):
            self.export(f"mesh{i}.glb", *options)
        paths = sorted(self.folder.glob("*.glb"))
        reports = json.loads(run("node", HERE / "validate.js", *paths))
        self.assertEqual(len(reports), 14)
        for path, report in zip(paths, reports):
            with self.subTest(name=path.name):
                self.assertEqual([m for m in report["issues"]["messages"] if m["severity"] < 2], [])
        cells = reports[0]["info"]["totalTriangleCount"] / 2
        self.assertTrue(0 < (COLUMNS - 1) * (ROWS - 1) - cells < 150, "the hole takes a few cells")


class Tinyexr(Consumer):
    def read(self, path: Path) -> Array:
        library = ctypes.CDLL(ctypes.util.find_library("tinyexr"))
        pixels, problem = ctypes.POINTER(ctypes.c_float)(), ctypes.c_char_p()
        width, height = ctypes.c_int(), ctypes.c_int()
        status = library.LoadEXR(ctypes.byref(pixels), ctypes.byref(width), ctypes.byref(height), bytes(path),
                                 ctypes.byref(problem))
        self.assertEqual(status, 0, problem.value)
        return np.ctypeslib.as_array(pixels, (height.value, width.value, 4))[..., 0]

    def test_heights_and_holes(self) -> None:
        heights = self.read(self.export("h.exr"))
        self.assertEqual(heights.shape, (ROWS, COLUMNS))
        self.check_heights(heights, (SPACING, SPACING))
        self.check_holes(self.read(self.export("holes.exr", "--map=holes")) > 0.5, (SPACING, SPACING))

    def test_terrain3d(self) -> None:
        folder, about = self.preset("terrain3d")
        heights, control = self.read(folder / "heightmap.exr"), self.read(folder / "control.exr")
        spacing = spacing_of(about)
        self.assertEqual((heights.shape, control.shape), ((about["region_size"],) * 2,) * 2)
        self.check_heights(heights, spacing)
        bits = np.ascontiguousarray(control).view(np.uint32)
        holes = bits & 4 != 0
        self.check_holes(holes, spacing)
        self.assertTrue(holes[ROWS:].all() and holes[:, COLUMNS:].all(), "the padding is ground")
        self.assertEqual((at(bits, PAINT, spacing) >> 27, at(bits, PROBES[1], spacing)), (1, 0))
        # As a float, this is a denormal, which a careless reader flushes to 0.
        self.assertEqual(at(bits, HOLE, spacing), 4)


class Godot(Consumer):
    def read(self, path: Path) -> Array:
        output = run("env", f"HOME={self.folder}", f"PICTURE={path}", "godot3-server", "--path", self.folder,
                     "--script", HERE / "godot.gd")
        found = re.search(r"^loaded (\d+) (\d+)$", output, re.MULTILINE)
        assert found, output
        pixels = np.fromfile(f"{path}.pixels", "<f2" if path.suffix == ".exr" else "u1")
        return pixels.reshape(int(found[2]), int(found[1]), -1)

    def test_hterrain(self) -> None:
        folder, about = self.preset("hterrain")
        spacing = spacing_of(about)
        colors, splat = self.read(folder / "colormap.png"), self.read(folder / "splatmap_1.png")
        self.assertEqual((colors.shape, splat.shape), ((129, 129, 4),) * 2)
        levels = np.fromfile(folder / "heightmap.raw", "<u2").reshape(129, 129)
        self.check_heights(about["min"] + levels / 65535 * (about["max"] - about["min"]), spacing)
        self.check_holes(colors[..., 3] < 128, spacing)
        self.check_red(at(colors, TINT, spacing).astype(int))
        self.assertEqual(at(colors, PROBES[1], spacing).tolist(), [255] * 4)
        self.assertGreater(at(splat, PAINT, spacing)[1], 230)
        self.assertTrue((splat.sum(2) == 255).all())

    def test_terrain3d(self) -> None:
        """Godot 3 cuts an EXR to half floats. Godot 4 keeps what tinyexr reads, which is checked above."""
        folder, about = self.preset("terrain3d")
        heights = self.read(folder / "heightmap.exr")[..., 0]
        self.check_heights(heights, spacing_of(about), slack=0.125)
        self.assertEqual(self.read(folder / "control.exr").shape[:2], heights.shape)
        colors = self.read(folder / "colormap.png")
        self.assertEqual(colors.shape[:2], heights.shape)
        self.check_red(at(colors, TINT, spacing_of(about)).astype(int))
        self.assertTrue((colors[..., 3] == 128).all())

    def test_unity_pictures(self) -> None:
        """Unity is in no registry."""
        folder, about = self.preset("unity")
        levels = np.fromfile(folder / "heightmap.raw", "<u2").reshape(129, 129)[::-1]
        self.check_heights(about["min"] + levels / 65535 * (about["max"] - about["min"]), spacing_of(about))
        holes, splat = self.read(folder / "holes.png"), self.read(folder / "splatmap_1.png")
        self.assertEqual((holes.shape[:2], splat.shape), ((128, 128), (128, 128, 4)))
        self.check_holes(holes[..., 0] < 128, spacing_of(about))
        self.assertGreater(at(splat, PAINT, (WIDTH / 127, DEPTH / 127))[1], 230)
        self.assertTrue((splat.sum(2) == 255).all())


if __name__ == "__main__":
    unittest.main()
