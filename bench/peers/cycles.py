"""Renders a folder of bench/scenes/photo in Cycles, and prints the milliseconds. Blender runs it; see cycles.ts."""
import json
import math
import os
import struct
import sys
import time

import bpy
import mathutils
import numpy

BOUNCES = 16


def from_gltf_axes(point):
    return mathutils.Vector((point[0], -point[2], point[1]))


def materials_in(path):
    with open(path, "rb") as glb:
        glb.seek(12)
        length, _ = struct.unpack("<II", glb.read(8))
        return json.loads(glb.read(length))["materials"]


def add_node(tree, kind, **inputs):
    node = tree.nodes.new("ShaderNode" + kind)
    for key, value in inputs.items():
        node.inputs[key.replace("_", " ")].default_value = value
    return node


def shader_for(tree, material):
    """The importer's general shader is not glTF's BRDF. These scenes need only cases in which Cycles has its equal."""
    extensions = material.get("extensions", {})
    factors = material["pbrMetallicRoughness"]
    if "emissiveFactor" in material:
        strength = extensions["KHR_materials_emissive_strength"]["emissiveStrength"]
        return add_node(tree, "Emission", Color=material["emissiveFactor"] + [1], Strength=strength)
    if "KHR_materials_transmission" in extensions:
        return add_node(tree, "BsdfGlass", Color=[1] * 4, Roughness=0, IOR=1.5)
    color = factors["baseColorFactor"]
    if "KHR_materials_specular" in extensions:
        return add_node(tree, "BsdfDiffuse", Color=color)
    return add_node(tree, "BsdfPrincipled", Base_Color=color, Metallic=1, Roughness=factors["roughnessFactor"])


def add_model(path):
    # Blender 3.4's importer needs an alias that numpy has dropped.
    numpy.bool = bool
    bpy.ops.import_scene.gltf(filepath=path)
    for material in materials_in(path):
        tree = bpy.data.materials[material["name"]].node_tree
        tree.links.new(shader_for(tree, material).outputs[0], tree.get_output_node("ALL").inputs["Surface"])


def add_sky(scene, path):
    scene.world = bpy.data.worlds.new("World")
    scene.world.use_nodes = True
    tree = scene.world.node_tree
    # The middle of a panorama lies a quarter turn away in Blender.
    mapping = add_node(tree, "Mapping", Rotation=(0, 0, math.radians(-90)))
    texture = add_node(tree, "TexEnvironment")
    texture.image = bpy.data.images.load(path)
    tree.links.new(add_node(tree, "TexCoord").outputs["Generated"], mapping.inputs["Vector"])
    tree.links.new(mapping.outputs["Vector"], texture.inputs["Vector"])
    tree.links.new(texture.outputs["Color"], tree.nodes["Background"].inputs["Color"])


def add_camera(scene, options):
    camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    camera.data.angle = math.radians(options["fov"])
    camera.location = from_gltf_axes(options["position"])
    forward = from_gltf_axes(options["target"]) - camera.location
    camera.rotation_euler = forward.to_track_quat("-Z", "Y").to_euler()
    scene.collection.objects.link(camera)
    scene.camera = camera


def use_plain_cycles(scene, side, samples):
    """With nothing that trades bias for less noise, and Shadeline's box filter."""
    scene.view_settings.view_transform = "Standard"
    render, cycles = scene.render, scene.cycles
    render.engine = "CYCLES"
    render.resolution_x = render.resolution_y = side
    render.film_transparent = True
    render.dither_intensity = 0
    cycles.samples = samples
    # With the reference's seed, the two pictures would share noise.
    cycles.seed = samples
    cycles.pixel_filter_type = "BOX"
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.sample_clamp_indirect = cycles.blur_glossy = 0
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = cycles.transmission_bounces = BOUNCES


def main(folder, samples, picture):
    with open(os.path.join(folder, "options.json")) as file:
        options = json.load(file)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    add_model(os.path.join(folder, "model.glb"))
    add_sky(scene, os.path.join(folder, options["environment"]["file"]))
    add_camera(scene, options["camera"])
    use_plain_cycles(scene, options["width"], int(samples))
    scene.render.filepath = picture
    start = time.perf_counter()
    bpy.ops.render.render(write_still=True)
    print("milliseconds:", 1000 * (time.perf_counter() - start))


main(*sys.argv[-3:])
