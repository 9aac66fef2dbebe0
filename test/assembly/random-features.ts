import type { Light, Mesh, Scene, SceneObject } from "../reference/scene.js";
import { scale } from "../reference/vector.js";
import type { Random } from "../support/random.js";
import { randomMaterial, randomScene, randomSolid } from "./random-scene.js";
import { cube, face, floor, ring } from "./shapes.js";

/** An open tube of quadrilaterals, smooth but for some of its upright edges. */
function tube(random: Random): Mesh {
  const sides = random.integer(6, 9);
  const rim = ring(sides);
  return {
    type: "mesh",
    positions: [-1, 1].flatMap((z) => rim.flatMap((corner) => corner.with(2, z))),
    faces: rim.map((_, i) => [i, (i + 1) % sides, sides + ((i + 1) % sides), sides + i]),
    sharpEdges: rim.map((_, i) => [i, sides + i]).filter(() => random.chance(0.4)),
    creaseAngle: 80,
  };
}

/** Vertex colours are linear in position, so that they do not depend on a triangulation. */
function polygonMesh(random: Random): Mesh {
  const jagged = ring(random.integer(7, 12)).map((corner) => scale(corner, random.between(0.6, 1.8)));
  const mesh = random.pick([
    tube(random),
    face(jagged),
    face(ring(7, 1.8, random.integer(2, 3))),
    face(ring(6, 1.8), ring(4, 1.2), ring(3, 0.5)),
  ]);
  return random.chance(0.4) ? { ...mesh, colors: mesh.positions.map((value) => 0.5 + value / 4) } : mesh;
}

function lamps(random: Random): Light[] {
  const above = () => [random.between(-3, 3), random.between(2.5, 4), random.between(-3, 3)];
  const position = above();
  const cone = { direction: scale(position, -1), angle: random.between(15, 50), penumbra: random.between(0.3, 1) };
  const panel = { u: random.triple(-1, 1), v: random.triple(-1, 1), samples: random.pick([1, 4, 9]) };
  return [
    { type: "ambient", intensity: 0.1 },
    { type: "spot", position, ...cone, color: random.triple(0.3, 0.8) },
    { type: "area", position: above(), ...panel, attenuation: [1, 0, random.next() / 20], intensity: 0.7 },
  ];
}

/** Tubes and concave, self-crossing and pierced faces, under a spot light and an area light. */
export function polygonScene(random: Random): Scene {
  const scene = randomScene(random);
  const objects = [...[1, 2, 3].map(() => randomSolid(random, polygonMesh)), ...scene.objects.slice(-1)];
  return { ...scene, width: 56, height: 42, lights: lamps(random), objects };
}

const bothSides = (object: SceneObject): SceneObject => ({
  ...object,
  material: { ...object.material, side: "double" },
});

export function shadowScene(random: Random): Scene {
  const scene = polygonScene(random);
  const sun: Light = { type: "directional", direction: random.triple(-1, 1).with(1, -1), intensity: 0.3 };
  return { ...scene, shadows: true, lights: [...scene.lights, sun], objects: scene.objects.map(bothSides) };
}

/** A glass block and a face over a mirror floor. */
export function opticsScene(random: Random): Scene {
  const scene = shadowScene(random);
  const shiny = (keys: object) => ({ ...randomMaterial(random), type: "phong" as const, ...keys });
  const glass = { reflectivity: 0.1, transmission: random.between(0.5, 0.9), ior: random.between(1.1, 1.9) };
  const objects = [
    { ...randomSolid(random, cube), material: shiny(glass) },
    { geometry: floor(6), material: shiny({ reflectivity: 0.5 }), transform: { position: [0, -1, 0] } },
    scene.objects[0],
  ];
  return { ...scene, bounces: random.integer(1, 4), background: random.triple(0, 1), objects: objects.map(bothSides) };
}
