"""mujoco-drop.py FOLDER RADIUS X,Y,Z...: drops balls on the terrain, in a model that includes it as import.txt says.
Prints where they rest, and writes the view from above to above.npy."""
import json
import sys
from pathlib import Path

import mujoco
import numpy as np

folder, radius, starts = Path(sys.argv[1]), sys.argv[2], sys.argv[3:]
balls = "".join(f'<body pos="{start.replace(",", " ")}"><joint type="free" damping="1"/>'
                f'<geom size="{radius}" mass="1"/></body>' for start in starts)
(folder / "own.xml").write_text(
    '<mujoco><include file="terrain.xml"/><option integrator="implicitfast"/>'
    f'<worldbody><camera name="above" pos="0 0 60" fovy="30"/>{balls}</worldbody></mujoco>')
model = mujoco.MjModel.from_xml_path(str(folder / "own.xml"))
data = mujoco.MjData(model)
mujoco.mj_forward(model, data)
with mujoco.Renderer(model, 400, 400) as renderer:
    renderer.update_scene(data, "above")
    np.save(folder / "above.npy", renderer.render())
while data.time < 120:
    mujoco.mj_step(model, data)
print(json.dumps(data.xpos[1:].tolist()))
