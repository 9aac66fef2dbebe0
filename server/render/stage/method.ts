import { tracesRays } from "../../scene/schema/method.js";
import type { Scene } from "../../scene/schema.js";
import { length, subtract } from "../../scene/vector.js";
import type { Core } from "../core.js";
import { filteringOf } from "../filtering.js";
import type { RenderSpace } from "./render-space.js";

/** A fraction of the diagonal of the scene's box. */
const OVERLAY_NORMAL_LENGTH = 0.035;
/** Low enough for a shallow chamfer, and above the facets of a cylinder that has a normal for each face. */
const OUTLINE_DEGREES = 20;
/** Rounding makes the normals of one flat face differ a little. */
const MIN_OUTLINE_DEGREES = 1;

export function usesPolygonEdges({ engine, shading, overlay }: Scene): boolean {
  return engine === "scanline" || shading === "flat" || shading === "wireframe" || overlay.includes("edges");
}

export function usesRays({ engine, shadows, shading }: Scene): boolean {
  return shading !== "wireframe" && (tracesRays(engine) || shadows);
}

export function stageMethod(core: Core, scene: Scene, { bounds }: RenderSpace): void {
  const { Engine, Shading } = core;
  const engines = {
    tiled: Engine.Tiled,
    scanline: Engine.Scanline,
    raytrace: Engine.Raytrace,
    pathtrace: Engine.Pathtrace,
  };
  const shadings = {
    flat: Shading.Flat,
    gouraud: Shading.Gouraud,
    phong: Shading.Phong,
    "fast-phong": Shading.FastPhong,
    wireframe: Shading.Wireframe,
    normals: Shading.Normals,
    depth: Shading.Depth,
  };
  core.setRenderOptions(engines[scene.engine], shadings[scene.shading], scene.shadows, scene.bounces);
  const { maxAnisotropy, antialiasesSpecular, mergesFragments } = filteringOf(scene);
  core.setFiltering(maxAnisotropy, antialiasesSpecular, mergesFragments);
  core.setFilm(scene.transfer === "srgb", ...scene.background);
  const curves = { none: core.ToneMapping.None, neutral: core.ToneMapping.Neutral, aces: core.ToneMapping.Aces };
  core.setTone(curves[scene.toneMapping], scene.exposure, scene.toneMapsUnlit);
  const normalLength = OVERLAY_NORMAL_LENGTH * length(subtract(bounds.max, bounds.min));
  const outlineAngle = Math.max(scene.creaseAngle ?? OUTLINE_DEGREES, MIN_OUTLINE_DEGREES);
  core.setOverlays(
    scene.overlay.includes("edges"),
    scene.overlay.includes("normals") ? normalLength : 0,
    Math.cos((outlineAngle * Math.PI) / 180),
  );
}
