"""The page of the web tiles, in headless Chromium. All that it loads comes from the loopback address."""
import functools
import http.server
import json
import os
import shutil
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np
from osgeo import gdal, osr
from PIL import Image
from scene import Array, run

HERE = Path(__file__).parent
COLUMNS, ROWS, ACROSS, DOWN = 400, 300, 30, 25
PROBES = [(20, 20), (380, 25), (30, 280), (370, 270), (120, 100), (200, 150)]


def height(column: Array, row: Array) -> Array:
    """A slope that dips under the sea in the south-east, with a hill in the north-west."""
    return 500 - 0.6 * column - 1.5 * row + 600 * np.exp(-((column - 120) ** 2 + (row - 100) ** 2) / 2500)


class Quiet(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


class MapLibre(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(os.environ.get("KEEP_IN", scratch.name))
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=self.folder))
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        self.address = f"http://127.0.0.1:{server.server_port}"

    def export(self, name: str, code: int, west: float, north: float) -> list[tuple[float, float]]:
        """Returns the longitudes and latitudes of the probes."""
        system, degrees = osr.SpatialReference(), osr.SpatialReference()
        system.ImportFromEPSG(code)
        degrees.SetWellKnownGeogCS("CRS84")
        system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        source = gdal.GetDriverByName("GTiff").Create(str(self.folder / "in.tif"), COLUMNS, ROWS, 1, gdal.GDT_Float32)
        source.SetGeoTransform([west, ACROSS, 0, north, 0, -DOWN])
        source.SetSpatialRef(system)
        source.WriteArray(height(*np.indices((ROWS, COLUMNS))[::-1]))
        del source
        run(os.environ["MORAINE_CLI"], "convert", self.folder / "in.tif", self.folder / name, "--preset=web-tiles")
        convert = osr.CoordinateTransformation(system, degrees).TransformPoint
        return [convert(west + (x + 0.5) * ACROSS, north - (y + 0.5) * DOWN)[:2] for x, y in PROBES]

    def check(self, name: str, code: int, west: float, north: float) -> None:
        probes = self.export(name, code, west, north)
        browser = shutil.which("chromium")
        assert browser, "chromium is not on the PATH"
        seen = json.loads(run("node", HERE / "webmap.js", browser, f"{self.address}/{name}/index.html",
                              self.folder / f"{name}.png", json.dumps(probes)))
        # Bounds cannot cross the date line, so they go round the globe and MapLibre asks for tiles too many.
        crosses = np.ptp(np.array(probes)[:, 0]) > 180
        self.assertEqual([text for text in seen["problems"] if not (crosses and "404" in text)], [])
        # At the probes' zoom MapLibre reads level 12, and puts each pixel's height on its north-west corner.
        half_pixel = 40075017 * np.cos(np.radians(probes[0][1])) / 2 ** 12 / 256 / 2
        errors = np.array(seen["heights"]) - height(*(np.array(PROBES) + half_pixel / np.array([ACROSS, DOWN])).T)
        print(f"off by up to {abs(errors).max():.2f} m ... ", end="", flush=True)
        self.assertLess(abs(errors).max(), 0.5, errors)
        view = np.asarray(Image.open(self.folder / f"{name}.png"))[..., :3].astype(int)
        self.assertGreater((view[..., 1] > view[..., 2] + 15).mean(), 0.03, "no tinted ground shows")

    def test_in_the_alps(self) -> None:
        self.check("alps", 32632, 400000, 5160000)

    def test_across_the_date_line(self) -> None:
        self.check("fiji", 32760, 814000, 8140000)
