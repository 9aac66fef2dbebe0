/** Finds the options that have no effect in combination with a request's other options, to warn about them. */
import { isJsonObject, type JsonObject } from "./json.js";
import type { Part } from "./model.js";
import { namesEnvironment } from "./schema/color.js";
import { isUnlitView } from "./schema/lighting.js";
import { PBR_KEYS, PHONG_KEYS } from "./schema/material.js";
import { tracesRays } from "./schema/method.js";
import type { IgnoredOption, Scene } from "./schema.js";
import { isOnlySplats } from "./splat-options.js";
import { advisory } from "./warnings.js";

/** The lighting options, each with the value that turns it off. In an unlit view, `strict` refuses them. */
const LIGHTING_OFF = {
  environment: "none",
  ambientOcclusion: false,
  groundShadow: false,
  toneMapping: "none",
  exposure: 1,
  shadows: false,
};
const LIT_MATERIAL_KEYS = [...PHONG_KEYS, ...PBR_KEYS, "transmission", "ior"] as const;

/** Some options are ignored only if no part of the model is of a kind that uses them. */
const PART_TESTS: Record<NonNullable<IgnoredOption["unlessAnyPart"]>, (part: Part) => boolean> = {
  isPbr: ({ material }) => material.type === "pbr",
  lacksNormals: ({ mesh }) =>
    (!mesh.normals || mesh.hasDefaultNormals === true) && (mesh.kind ?? "triangles") === "triangles",
};

/** `given` is what the request itself wrote, so neither the schema's defaults nor an operator's are reported. */
export function findIgnoredOptions(scene: Scene, given: JsonObject): IgnoredOption[] {
  return [
    ...(isUnlitView(scene.shading) ? inUnlitView(scene, given) : inLitView(scene, given)),
    ...inGeometry(scene, given),
    ...inPicture(scene, given),
  ];
}

/** A warning for each ignored option, except those that the scene's parts or readers turn out to use. */
export function ignoredOptionWarnings(
  { ignoredOptions = [], ignoredBySplats = [], shading }: Scene,
  parts: Part[],
  usedKeys: Set<string>,
): string[] {
  // `MaterialResolver` has its own warning for keys that meet only unlit materials.
  const isLit = parts.some(({ material }) => material.type !== "unlit");
  const splatKeys = isOnlySplats(parts) ? ignoredBySplats : [];
  const others = ignoredOptions
    .filter(({ key }) => !usedKeys.has(key) && !splatKeys.includes(key))
    .filter(
      ({ key, unlessAnyPart }) =>
        (isLit || !key.startsWith("material.")) && !(unlessAnyPart && parts.some(PART_TESTS[unlessAnyPart])),
    )
    .map(({ key, warning }) => (key in LIGHTING_OFF && isUnlitView(shading) ? warning : advisory(warning)));
  return [...splatKeys.map(splatWarning), ...others];
}

export function splatWarning(key: string): string {
  return advisory(ignored(key, "to Gaussian splats, which are drawn as they were captured").warning);
}

function ignored(key: string, when: string, remedy?: string): IgnoredOption {
  return { key, warning: `"${key}" does nothing ${when}. Leave it out${remedy ? `, or ${remedy}` : ""}.` };
}

export function plateKey(objectIndex: number): string {
  return `objects[${objectIndex}].geometry.plate`;
}

function keysOf(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

function inUnlitView(scene: Scene, given: JsonObject): IgnoredOption[] {
  const unlit = (key: string): IgnoredOption =>
    ignored(key, `with the shading "${scene.shading}"`, "use a lit shading");
  const lighting = Object.entries(LIGHTING_OFF).filter(([key, off]) => (given[key] ?? off) !== off);
  const found = lighting.map(([key]) => unlit(key));
  if (given.lights && scene.lights?.length) found.push(unlit("lights"));
  if (given.bounces) found.push(unlit("bounces"));
  if (given.denoise) found.push(unlit("denoise"));
  // An object's own material describes the scene, whichever way that is viewed.
  const material = keysOf(given.material);
  const unused = [...LIT_MATERIAL_KEYS, ...(scene.shading === "wireframe" ? [] : ["emissive"])];
  for (const key of unused) if (material[key]) found.push(unlit(`material.${key}`));
  return found;
}

function inLitView(scene: Scene, given: JsonObject): IgnoredOption[] {
  const found: IgnoredOption[] = [];
  if (scene.engine === "pathtrace") found.push(...inPathTracer(scene, given));
  else if (given.denoise) found.push(ignored("denoise", `in the engine "${scene.engine}"`, 'use "pathtrace"'));
  if (given.shadows && scene.engine !== "pathtrace" && !hasShadowingLight(scene)) {
    found.push(ignored("shadows", "when all light is ambient or from a panorama", 'add a lamp to "lights"'));
  }
  if (tracesRays(scene.engine)) {
    if (scene.bounces === 0 && setsMaterialKey(scene, given, "reflectivity")) {
      found.push(ignored("material.reflectivity", 'when "bounces" is 0', "allow a bounce"));
    }
    return found;
  }
  const [when, remedy] = [`in the engine "${scene.engine}"`, 'use "raytrace"'];
  if (given.bounces) found.push(ignored("bounces", when, remedy));
  if (setsMaterialKey(scene, given, "reflectivity")) found.push(ignored("material.reflectivity", when, remedy));
  // Here a phong surface is opaque, and its transmission only lightens shadows.
  const hasShadows = scene.shadows || scene.ambientOcclusion || scene.groundShadow;
  for (const key of hasShadows ? (["ior"] as const) : (["ior", "transmission"] as const)) {
    if (!setsMaterialKey(scene, given, key)) continue;
    const option = ignored(`material.${key}`, `on a phong material ${when}`, `${remedy} or the type "pbr"`);
    found.push({ ...option, unlessAnyPart: "isPbr" });
  }
  return found;
}

function inPathTracer({ shading }: Scene, given: JsonObject): IgnoredOption[] {
  const when = 'in the engine "pathtrace"';
  const found: IgnoredOption[] = [];
  if (given.ambientOcclusion) found.push(ignored("ambientOcclusion", `${when}, where grooves darken by themselves`));
  if (given.shadows === false) found.push(ignored("shadows", `${when}, where all light casts them`, 'use "raytrace"'));
  if (given.shading && shading !== "phong") {
    found.push(ignored("shading", `${when}, which lights every sample`, 'use "raytrace"'));
  }
  return found;
}

/** Without `lights`, a preset and the environment "none" each bring a directional light. In `raytrace`, any environment casts shadows. */
function hasShadowingLight({ engine, lights, environment }: Scene): boolean {
  if (engine === "raytrace" && environment !== "none") return true;
  if (lights) return lights.some(({ type }) => type !== "ambient");
  return typeof environment === "string" || environment.file === undefined;
}

/** Whether the request sets the key above 0, on the scene or on an object whose material is not overridden. */
function setsMaterialKey(scene: Scene, given: JsonObject, key: "reflectivity" | "transmission" | "ior"): boolean {
  if (scene.material?.type || scene.material?.[key] !== undefined) return Boolean(keysOf(given.material)[key]);
  return scene.objects.some(({ material }) => material?.[key]);
}

function inGeometry({ objects }: Scene, given: JsonObject): IgnoredOption[] {
  const found: IgnoredOption[] = [];
  // With no objects, a model file is drawn.
  const types = new Set(objects.length > 0 ? objects.map(({ geometry }) => geometry.type) : ["model"]);
  if (given.upAxis && given.upAxis !== "y" && !types.has("model")) {
    found.push(ignored("upAxis", "without a model file", 'turn the objects with "transform"'));
  }
  if (given.repairTJunctions && !types.has("model") && !types.has("mesh")) {
    found.push(ignored("repairTJunctions", "without a mesh or a model file"));
  }
  const noPlates = "without a slicer's project that has plates";
  const isOverridden = objects.some(({ geometry }) => geometry.type === "model" && geometry.plate);
  if (given.plate) found.push(ignored("plate", isOverridden ? `${noPlates} and no "plate" of its own` : noPlates));
  for (const [index, { geometry }] of objects.entries()) {
    if (geometry.type === "model" && geometry.plate) found.push(ignored(plateKey(index), noPlates));
  }
  if (given.creaseAngle !== undefined) {
    found.push({ ...ignored("creaseAngle", "when every mesh has its own normals"), unlessAnyPart: "lacksNormals" });
  }
  return found;
}

function inPicture({ format, camera, shading, showsEnvironment }: Scene, given: JsonObject): IgnoredOption[] {
  const found: IgnoredOption[] = [];
  if (namesEnvironment(given.background) && !showsEnvironment) {
    const remedy = isUnlitView(shading) ? "use a lit shading" : 'set "environment"';
    found.push(ignored("background", "when there is no environment to show", remedy));
  }
  if (given.quality && (format === "png" || format === "gif")) {
    found.push(ignored("quality", `with the format "${format}"`, 'use "webp" or "jpeg"'));
  }
  if (keysOf(given.camera).margin && camera.height !== undefined) {
    found.push(ignored("camera.margin", 'when "camera.height" sets the scale'));
  }
  return found;
}
