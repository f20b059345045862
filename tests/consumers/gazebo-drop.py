"""gazebo-drop.py FOLDER RADIUS X,Y,Z...: drops balls on the terrain, in a world that includes it as import.txt says.
Prints where they rest, and has a camera write the view from above into the folder `above`."""
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from gz.math import Vector3d
from gz.sim import Link, Model, TestFixture, World, world_entity

folder, radius, starts = Path(sys.argv[1]), sys.argv[2], sys.argv[3:]
sphere = f"<geometry><sphere><radius>{radius}</radius></sphere></geometry>"
inertia = "<inertia><ixx>0.1</ixx><iyy>0.1</iyy><izz>0.1</izz></inertia>"
balls = "".join(f'<model name="ball{i}"><pose>{start.replace(",", " ")} 0 0 0</pose><link name="body">'
                f'<inertial><mass>1</mass>{inertia}</inertial><collision name="skin">{sphere}</collision>'
                "</link></model>" for i, start in enumerate(starts))
(folder.parent / "own.sdf").write_text(f"""<sdf version="1.7"><world name="own">
  <physics name="quick" type="ignored"><max_step_size>0.004</max_step_size><real_time_factor>0</real_time_factor></physics>
  <plugin filename="gz-sim-physics-system" name="gz::sim::systems::Physics"/>
  <plugin filename="gz-sim-sensors-system" name="gz::sim::systems::Sensors"><render_engine>ogre2</render_engine></plugin>
  <light name="sun" type="directional"><diffuse>1 1 1 1</diffuse><direction>0 0 -1</direction></light>
  <include><uri>{folder}</uri></include>
  <model name="eye"><static>true</static><pose>0 0 60 0 1.570796 1.570796</pose><link name="body">
    <sensor name="above" type="camera"><topic>above</topic><update_rate>0.1</update_rate><camera>
      <horizontal_fov>0.523599</horizontal_fov><image><width>400</width><height>400</height></image>
      <clip><near>1</near><far>200</far></clip><save enabled="true"><path>{folder / "above"}</path></save>
    </camera></sensor>
  </link></model>{balls}
</world></sdf>""")

links: list[Link] = []
places: list[list[float]] = []


def slow_down(_, entities) -> None:
    """Gazebo's balls would roll for ever."""
    if not links:
        world = World(world_entity(entities))
        links.extend(Link(Model(world.model_by_name(entities, f"ball{i}")).canonical_link(entities))
                     for i in range(len(starts)))
        for link in links:
            link.enable_velocity_checks(entities, True)
    for link in links:
        link.add_world_force(entities, (link.world_linear_velocity(entities) or Vector3d()) * -2)
    places[:] = [[pose.x(), pose.y(), pose.z()] for pose in (link.world_pose(entities) for link in links)]


fixture = TestFixture(str(folder.parent / "own.sdf"))
fixture.on_pre_update(slow_down)
fixture.finalize()
fixture.server().run(True, 6000, False)
# A camera works only while somebody listens.
with subprocess.Popen(["gz", "topic", "--echo", "--topic", "/above", "--num", "2"], stdout=subprocess.DEVNULL) as eye:
    deadline = time.monotonic() + 60
    while eye.poll() is None and time.monotonic() < deadline:
        fixture.server().run(True, 500, False)
    eye.kill()
print(json.dumps(places), flush=True)
# The server's threads do not always end with the interpreter.
os._exit(0)
