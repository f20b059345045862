"""Runs inside Blender: imports each file after "--" as a person would, and saves what came of it as FILE.npz."""
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy as np

# The glTF importer of Blender 3.4 uses this name, which NumPy 1.24 dropped.
vars(np).setdefault("bool", bool)


def read_pixels(image: Any) -> Any:
    """As data, with the top row first."""
    image.colorspace_settings.name = "Non-Color"
    return np.array(image.pixels[:]).reshape(image.size[1], image.size[0], -1)[::-1]


def import_mesh(path: Path) -> None:
    importers = {".glb": bpy.ops.import_scene.gltf, ".obj": bpy.ops.wm.obj_import, ".stl": bpy.ops.wm.stl_import,
                 ".ply": bpy.ops.wm.ply_import if bpy.app.version >= (3, 6) else bpy.ops.import_mesh.ply}
    importers[path.suffix](filepath=str(path))
    if path.suffix == ".ply":
        # The format does not say which way is up.
        bpy.context.scene.objects[0].rotation_euler[0] = np.pi / 2
    bpy.context.view_layer.update()


def read_mesh(path: Path) -> dict[str, Any]:
    import_mesh(path)
    (thing,) = bpy.context.scene.objects
    mesh, matrix = thing.data, thing.matrix_world
    if mesh.validate():
        raise ValueError(f"Blender had to repair {path}")
    if hasattr(mesh, "calc_normals_split"):
        mesh.calc_normals_split()
    mesh.calc_loop_triangles()
    faces = mesh.loop_triangles
    found = {"corners": [[matrix @ mesh.vertices[i].co for i in face.vertices] for face in faces],
             "normals": [[matrix.to_3x3() @ mesh.loops[i].normal for i in face.loops] for face in faces]}
    if mesh.materials:
        found["uvs"] = [[mesh.uv_layers[0].data[i].uv for i in face.loops] for face in faces]
        shader = mesh.materials[0].node_tree.nodes["Principled BSDF"]
        found["pixels"] = read_pixels(shader.inputs["Base Color"].links[0].from_node.image)
    return found


for name in sys.argv[sys.argv.index("--") + 1:]:
    bpy.ops.wm.read_homefile(use_empty=True)
    if name.endswith((".png", ".exr")):
        np.savez(f"{name}.npz", pixels=read_pixels(bpy.data.images.load(name)))
    else:
        np.savez(f"{name}.npz", **read_mesh(Path(name)))
