/** Splats carry their own light, and are drawn in one way. Where a scene has nothing else, most options do nothing. */
import type { JsonObject } from "./json.js";
import type { Part } from "./model.js";
import { type Scene, sceneSchema } from "./schema.js";

/** The cheapest way to draw the nothing that is behind the splats. A request that gives these values gets no warning. */
const PLAIN = {
  engine: "tiled",
  shading: "phong",
  samples: 1,
  shadows: false,
  ambientOcclusion: false,
  groundShadow: false,
} as const;

export function isOnlySplats(parts: Part[]): boolean {
  return parts.every(({ mesh }) => mesh.kind === "splats");
}

/** The scene as it is drawn. */
export function suitedToParts(scene: Scene, parts: Part[]): Scene {
  if (!isOnlySplats(parts)) return scene;
  return {
    ...scene,
    ...PLAIN,
    lights: [],
    overlay: [],
    environment: scene.showsEnvironment ? scene.environment : "none",
  };
}

let defaults: Scene | undefined;

function isDefault(scene: Scene, key: keyof Scene): boolean {
  defaults ??= sceneSchema.parse({});
  return scene[key] === defaults[key];
}

/** The keys of `given` that do nothing if there are only splats. */
export function keysThatSplatsIgnore(scene: Scene, given: JsonObject): string[] {
  const changed = Object.entries(PLAIN).filter(([key, plain]) => (given[key] ?? plain) !== plain);
  const isSet = {
    lights: given.lights && scene.lights?.length,
    overlay: given.overlay && scene.overlay.length,
    environment: given.environment && scene.environment !== "none" && !scene.showsEnvironment,
    material: given.material,
    bounces: given.bounces,
    denoise: given.denoise,
    creaseAngle: given.creaseAngle !== undefined,
    repairTJunctions: given.repairTJunctions,
  };
  const keys = [...changed, ...Object.entries(isSet).filter(([, value]) => value)].map(([key]) => key as keyof Scene);
  // Spelling out a default changes nothing, not even a thumbnail's ETag. Only one who asks for a shadow is still told.
  return keys.filter((key) => scene[key] === true || !isDefault(scene, key));
}
