/** Finds the options that a request gives and that have no effect beside its others, so that it can be warned. */
import { isJsonObject, type JsonObject } from "./json.js";
import type { Part } from "./model.js";
import { isUnlitView } from "./schema/lighting.js";
import { PBR_KEYS, PHONG_KEYS } from "./schema/material.js";
import type { IgnoredOption, Scene } from "./schema.js";
import { advisory } from "./warnings.js";

/** The lighting options, each with the value that asks for nothing. In an unlit view, `strict` refuses them. */
const LIGHTING_OFF = {
  environment: "none",
  ambientOcclusion: false,
  groundShadow: false,
  toneMapping: "none",
  exposure: 1,
  shadows: false,
};
const LIT_MATERIAL_KEYS = [...PHONG_KEYS, ...PBR_KEYS, "transmission", "ior"] as const;

/** Some options are idle only if no part of the model is of a kind that uses them. */
const PART_TESTS: Record<NonNullable<IgnoredOption["unlessAnyPart"]>, (part: Part) => boolean> = {
  isPbr: ({ material }) => material.type === "pbr",
  lacksNormals: ({ mesh }) => !mesh.normals && (mesh.kind ?? "triangles") === "triangles",
};

/** `given` is what the request itself wrote, so neither the schema's defaults nor an operator's are reported. */
export function findIgnoredOptions(scene: Scene, given: JsonObject): IgnoredOption[] {
  return [
    ...(isUnlitView(scene.shading) ? inUnlitView(scene, given) : inLitView(scene, given)),
    ...inGeometry(scene, given),
    ...inPicture(scene, given),
  ];
}

/** Warnings of the scene's idle options, less those that its parts turn out to use. */
export function ignoredOptionWarnings({ idleOptions = [], shading }: Scene, parts: Part[]): string[] {
  // The palette has its own warning for keys that meet only unlit materials.
  const isLit = parts.some(({ material }) => material.type !== "unlit");
  return idleOptions
    .filter(
      ({ key, unlessAnyPart }) =>
        (isLit || !key.startsWith("material.")) && !(unlessAnyPart && parts.some(PART_TESTS[unlessAnyPart])),
    )
    .map(({ key, warning }) => (key in LIGHTING_OFF && isUnlitView(shading) ? warning : advisory(warning)));
}

function idle(key: string, when: string, cure?: string): IgnoredOption {
  return { key, warning: `"${key}" does nothing ${when}. Leave it out${cure ? `, or ${cure}` : ""}.` };
}

function keysOf(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

function inUnlitView(scene: Scene, given: JsonObject): IgnoredOption[] {
  const unlit = (key: string): IgnoredOption => idle(key, `with the shading "${scene.shading}"`, "use a lit shading");
  const lighting = Object.entries(LIGHTING_OFF).filter(([key, off]) => (given[key] ?? off) !== off);
  const found = lighting.map(([key]) => unlit(key));
  if (given.lights && scene.lights?.length) found.push(unlit("lights"));
  if (given.bounces) found.push(unlit("bounces"));
  // An object's own material describes the scene, whichever way that is viewed.
  const material = keysOf(given.material);
  const unused = [...LIT_MATERIAL_KEYS, ...(scene.shading === "wireframe" ? [] : ["emissive"])];
  for (const key of unused) if (material[key]) found.push(unlit(`material.${key}`));
  return found;
}

function inLitView(scene: Scene, given: JsonObject): IgnoredOption[] {
  const found: IgnoredOption[] = [];
  if (given.shadows && !hasShadowingLight(scene)) {
    found.push(idle("shadows", "when all light is ambient or from a panorama", 'add a lamp to "lights"'));
  }
  if (scene.engine === "raytrace") {
    if (scene.bounces === 0 && setsMaterialKey(scene, given, "reflectivity")) {
      found.push(idle("material.reflectivity", 'when "bounces" is 0', "allow a bounce"));
    }
    return found;
  }
  const [when, cure] = [`in the engine "${scene.engine}"`, 'use "raytrace"'];
  if (given.bounces) found.push(idle("bounces", when, cure));
  if (setsMaterialKey(scene, given, "reflectivity")) found.push(idle("material.reflectivity", when, cure));
  // Here a phong surface is opaque, and its transmission only lightens shadows.
  const hasShadows = scene.shadows || scene.ambientOcclusion || scene.groundShadow;
  for (const key of hasShadows ? (["ior"] as const) : (["ior", "transmission"] as const)) {
    if (!setsMaterialKey(scene, given, key)) continue;
    const option = idle(`material.${key}`, `on a phong material ${when}`, `${cure} or the type "pbr"`);
    found.push({ ...option, unlessAnyPart: "isPbr" });
  }
  return found;
}

/** Without `lights`, a preset and the environment "none" each bring a directional light. */
function hasShadowingLight({ lights, environment }: Scene): boolean {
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
    found.push(idle("upAxis", "without a model file", 'turn the objects with "transform"'));
  }
  if (given.repairTJunctions && !types.has("model") && !types.has("mesh")) {
    found.push(idle("repairTJunctions", "without a mesh or a model file"));
  }
  if (given.creaseAngle !== undefined) {
    found.push({ ...idle("creaseAngle", "when every mesh has its own normals"), unlessAnyPart: "lacksNormals" });
  }
  return found;
}

function inPicture({ format, camera }: Scene, given: JsonObject): IgnoredOption[] {
  const found: IgnoredOption[] = [];
  if (given.quality && (format === "png" || format === "gif")) {
    found.push(idle("quality", `with the format "${format}"`, 'use "webp" or "jpeg"'));
  }
  if (keysOf(given.camera).margin && camera.height !== undefined) {
    found.push(idle("camera.margin", 'when "camera.height" sets the scale'));
  }
  return found;
}
