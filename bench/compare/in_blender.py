"""Runs inside Blender: builds the scene that peers.py describes, and renders it."""
import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Vector

Table = dict[str, Any]
IS_BLENDER_4 = bpy.app.version >= (4, 0, 0)


def add(name: str, data: Any) -> Any:
    thing = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(thing)
    return thing


def aim(thing: Any, position: list[float], target: list[float]) -> None:
    thing.location = position
    thing.rotation_euler = (Vector(target) - Vector(position)).to_track_quat("-Z", "Y").to_euler()


def make_shader(tree: Any, kind: str, color: list[float], roughness: float = 0) -> Any:
    node = tree.nodes.new("ShaderNodeBsdf" + kind)
    node.inputs[0].default_value = color + [1]
    node.inputs["Roughness"].default_value = roughness
    return node


def make_glass(tree: Any, table: Table) -> Any:
    """Cycles' own glass tints reflections too. Filigree's colour is what passes through two faces."""
    through = make_shader(tree, "Refraction", [math.sqrt(c) for c in table["color"]])
    mirror = make_shader(tree, "Anisotropic" if IS_BLENDER_4 else "Glossy", [1, 1, 1])
    through.distribution = mirror.distribution = "GGX" if IS_BLENDER_4 else "SHARP"
    fresnel = tree.nodes.new("ShaderNodeFresnel")
    fresnel.inputs["IOR"].default_value = through.inputs["IOR"].default_value = table.get("ior", 1.5)
    mix = tree.nodes.new("ShaderNodeMixShader")
    for source, target in zip((fresnel, through, mirror), mix.inputs):
        tree.links.new(source.outputs[0], target)
    return mix


def make_see_through(tree: Any, shader: Any, opacity: float, has_back_faces: bool) -> Any:
    """A ray may stop only where it enters, so back faces are wholly transparent."""
    mix = tree.nodes.new("ShaderNodeMixShader")
    mix.inputs[0].default_value = opacity
    tree.links.new(tree.nodes.new("ShaderNodeBsdfTransparent").outputs[0], mix.inputs[1])
    tree.links.new(shader.outputs[0], mix.inputs[2])
    if has_back_faces:
        share = tree.nodes.new("ShaderNodeMath")
        share.operation = "MULTIPLY_ADD"
        share.inputs[1].default_value, share.inputs[2].default_value = -opacity, opacity
        tree.links.new(tree.nodes.new("ShaderNodeNewGeometry").outputs["Backfacing"], share.inputs[0])
        tree.links.new(share.outputs[0], mix.inputs[0])
    return mix


def make_material(table: Table, opacity: float = 1, has_back_faces: bool = True) -> Any:
    material = bpy.data.materials.new("material")
    material.use_nodes = True
    tree = material.node_tree
    if table["type"] == "glass":
        node = make_glass(tree, table)
    elif table["type"] == "metal":
        # The plain glossy shader neither whitens at grazing angles nor keeps the light that facets shadow.
        node = make_shader(tree, "Principled", table["color"], table.get("roughness", 0.2))
        node.inputs["Metallic"].default_value = 1
        node.distribution = "MULTI_GGX"
    else:
        node = make_shader(tree, "Diffuse", table["color"])
    if opacity < 1:
        node = make_see_through(tree, node, opacity, has_back_faces)
    tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs[0])
    return material


def add_spheres(points: Any, material: Any) -> None:
    mesh = bpy.data.meshes.new("points")
    mesh.vertices.add(len(points))
    mesh.vertices.foreach_set("co", points[:, :3].ravel())
    tree = bpy.data.node_groups.new("spheres", "GeometryNodeTree")
    for side, sockets in (("INPUT", "inputs"), ("OUTPUT", "outputs")):
        if IS_BLENDER_4:
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
        else:
            getattr(tree, sockets).new("NodeSocketGeometry", "Geometry")
    chain = [
        tree.nodes.new(kind)
        for kind in ("NodeGroupInput", "GeometryNodeMeshToPoints", "GeometryNodeSetMaterial", "NodeGroupOutput")
    ]
    chain[1].inputs["Radius"].default_value = float(points[0, 3])
    chain[2].inputs["Material"].default_value = material
    for before, after in zip(chain, chain[1:]):
        tree.links.new(before.outputs[0], after.inputs[0])
    add("points", mesh).modifiers.new("spheres", "NODES").node_group = tree


def add_mesh(vertices: Any, faces: Any, material: Any, smooth: bool = True) -> None:
    mesh = bpy.data.meshes.new("mesh")
    mesh.from_pydata(vertices, [], faces)
    mesh.polygons.foreach_set("use_smooth", [smooth] * len(faces))
    mesh.materials.append(material)
    add("mesh", mesh)


def add_mesh_spheres(points: Any, material: Any) -> None:
    """Cycles' own spheres have no inside for a ray to leave, so glass needs meshes."""
    ball = bmesh.new()
    bmesh.ops.create_icosphere(ball, subdivisions=4, radius=1)
    vertices = np.array([vertex.co for vertex in ball.verts])
    faces = np.array([[vertex.index for vertex in face.verts] for face in ball.faces])
    all_vertices = points[:, None, :3] + points[:, None, 3:] * vertices
    all_faces = len(vertices) * np.arange(len(points))[:, None, None] + faces
    add_mesh(all_vertices.reshape(-1, 3).tolist(), all_faces.reshape(-1, 3).tolist(), material)


def written_geometry(table: Table) -> Table:
    rows = np.array(table["data"], dtype=float)
    if "faces" in table:
        return {"vertices": rows, "triangles": np.array(table["faces"])}
    return {"points": np.column_stack([rows, np.full(len(rows), table["radius"])])}


def add_subject(arrays: Any, surface: Table, opacity: float) -> None:
    glass = surface["type"] == "glass"
    # The spheres of Cycles 3 have only front faces, and are spared the test.
    has_back_faces = IS_BLENDER_4 or glass or "vertices" in arrays
    material = make_material(surface, opacity, has_back_faces)
    if "points" in arrays:
        (add_mesh_spheres if glass else add_spheres)(arrays["points"], material)
    if "faces" in arrays:
        add_mesh(arrays["vertices"].tolist(), arrays["faces"].tolist(), material)
    if "triangles" in arrays:
        add_mesh(arrays["vertices"].tolist(), arrays["triangles"].tolist(), material, smooth=False)


def add_floor(height: float, material: Any) -> None:
    """It reaches the horizon, and its middle is a square of its own, where single precision is enough."""
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    vertices = [(reach * x, reach * y, height) for reach in (300, 30000) for x, y in corners]
    faces = [(0, 1, 2, 3)] + [(k, k + 4, (k + 1) % 4 + 4, (k + 1) % 4) for k in range(4)]
    add_mesh(vertices, faces, material, smooth=False)


def add_light(table: Table) -> None:
    color, strength = table.get("color", [1, 1, 1]), table.get("strength", 1)
    if table["type"] == "environment":
        tree = bpy.context.scene.world.node_tree
        background = tree.nodes["Background"]
        background.inputs[0].default_value = color + [1]
        background.inputs[1].default_value = strength
        if "file" in table:
            picture = tree.nodes.new("ShaderNodeTexEnvironment")
            picture.image = bpy.data.images.load(table["file"])
            tree.links.new(picture.outputs[0], background.inputs[0])
        return
    light = bpy.data.lights.new("light", table["type"].upper())
    light.color = color
    if table["type"] == "sun":
        light.energy, light.angle = strength, math.radians(table["angle"])
        aim(add("sun", light), table["direction"], [0, 0, 0])
    else:
        light.shape = "RECTANGLE"
        light.size, light.size_y = table["size"]
        light.energy = (math.pi if IS_BLENDER_4 else 4) * strength * light.size * light.size_y
        aim(add("area", light), table["position"], table["look_at"])


def configure(job: Table) -> None:
    scene, image = bpy.context.scene, job["settings"]["image"]
    scene.render.engine = "CYCLES"
    scene.render.resolution_x, scene.render.resolution_y = job.get("size", image["size"])
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.render.image_settings.color_depth = "32"
    if "threads" in job:
        scene.render.threads_mode, scene.render.threads = "FIXED", job["threads"]
    cycles = scene.cycles
    cycles.samples, cycles.seed = job["samples"], job["seed"]
    cycles.use_adaptive_sampling = "noise" in job
    cycles.adaptive_threshold = job.get("noise", 0)
    cycles.use_denoising = False
    if IS_BLENDER_4:
        # With so few lights, it costs more than it gives.
        cycles.use_light_tree = False
    cycles.pixel_filter_type = "BOX"
    cycles.sample_clamp_direct = cycles.sample_clamp_indirect = cycles.blur_glossy = 0
    for kind in ("max", "diffuse", "glossy", "transmission"):
        setattr(cycles, f"{kind}_bounces", image["bounces"])
    # This is the most that Cycles allows.
    cycles.transparent_max_bounces = 1024


def main() -> None:
    job = json.loads(Path(sys.argv[-1]).read_text())
    settings = job["settings"]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("world")
    scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs[1].default_value = 0
    configure(job)
    scene.camera = add("camera", bpy.data.cameras.new("camera"))
    scene.camera.data.clip_end = 1e5
    scene.camera.data.sensor_fit = "VERTICAL"
    scene.camera.data.angle_y = math.radians(settings["camera"]["fov"])
    aim(scene.camera, settings["camera"]["position"], settings["camera"]["look_at"])
    for light in settings["light"]:
        add_light(light)

    *subjects, floor = settings["object"]
    for table in subjects:
        arrays = written_geometry(table) if "data" in table else np.load(job["geometry"])
        add_subject(arrays, settings["materials"][table["material"]], table.get("opacity", 1))
    add_floor(floor["height"], make_material(settings["materials"][floor["material"]]))

    bpy.context.view_layer.update()
    start = time.perf_counter()
    bpy.ops.render.render()
    print("render call:", time.perf_counter() - start)
    bpy.data.images["Render Result"].save_render(job["output"])


main()
