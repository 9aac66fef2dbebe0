import type { Camera, Light, Material, Mesh, Scene, SceneObject } from "../reference/scene.js";
import { scale, unit } from "../reference/vector.js";
import type { Random } from "../support/random.js";
import { cube, floor, globe } from "./shapes.js";

function randomMesh(random: Random): Mesh {
  const sphere = globe(random.integer(5, 8), random.integer(3, 5));
  const mesh = random.pick<Mesh>([
    cube(),
    { ...sphere, creaseAngle: random.between(20, 89) },
    { ...sphere, normals: sphere.positions },
    { type: "mesh", positions: Array.from({ length: 36 }, () => random.between(-1.5, 1.5)) },
  ]);
  return random.chance(0.4) ? { ...mesh, colors: mesh.positions.map(() => random.next()) } : mesh;
}

export function randomMaterial(random: Random): Material {
  const common = { color: random.triple(0.1, 1), side: random.pick(["double", "front"] as const) };
  if (random.chance(0.15)) return { type: "unlit", ...common };
  return {
    type: "phong",
    ...common,
    emissive: random.triple(0, 0.05),
    ambient: random.chance(0.3) ? random.triple(0, 1) : undefined,
    specular: random.triple(0, 0.7),
    shininess: random.between(2, 80),
    highlight: random.pick(["reflect", "halfway"] as const),
  };
}

/** Near enough to the origin to cut into the others, unevenly scaled, and mirrored about half the time. */
export function randomSolid(random: Random, shape = randomMesh): SceneObject {
  const sizes = random.triple(0.4, 1.3).map((size) => (random.chance(0.3) ? -size : size));
  const transform = { position: random.triple(-0.9, 0.9), rotation: random.triple(-180, 180), scale: sizes };
  return { geometry: shape(random), material: randomMaterial(random), transform };
}

function camera(random: Random): Camera {
  const direction = unit([random.between(-1, 1), random.between(0.05, 0.8), random.between(-1, 1)]);
  const position = scale(direction, random.between(2.5, 6));
  const placed = { position, target: random.triple(-0.4, 0.4), up: [random.between(-0.3, 0.3), 1, 0] };
  return random.chance(0.3)
    ? { ...placed, type: "orthographic", height: random.between(3, 6) }
    : { ...placed, fov: random.between(30, 80) };
}

function lights(random: Random): Light[] {
  const [x, z] = random.triple(-4, 4);
  return [
    { type: "ambient", color: random.triple(0, 1), intensity: 0.2 },
    { type: "directional", direction: random.triple(-1, 1), color: random.triple(0.2, 0.8) },
    { type: "point", position: [x, 3, z], attenuation: [1, random.next() / 5, random.next() / 20], intensity: 1.2 },
  ];
}

/** Three solids on a floor that passes behind the camera. */
export function randomScene(random: Random): Scene {
  const ground = { geometry: floor(20), material: randomMaterial(random), transform: { position: [0, -1, 0] } };
  return {
    width: random.integer(50, 80),
    height: random.integer(40, 70),
    samples: random.pick([1, 4]),
    transfer: random.pick(["srgb", "linear"] as const),
    background: random.pick([undefined, random.triple(0, 1), [...random.triple(0, 1), 0.5]]),
    camera: camera(random),
    lights: lights(random),
    objects: [randomSolid(random), randomSolid(random), randomSolid(random), ground],
  };
}
