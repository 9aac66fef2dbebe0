import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { listAnimations, poseNodes } from "./animations.js";
import { readCameras } from "./cameras.js";
import { placeNodes } from "./nodes.js";
import { readParts } from "./parts.js";
import { openSource } from "./source.js";
import { listVariants } from "./variants.js";

/** Reads a .gltf or a .glb. */
export async function readGltf(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  const source = await openSource(bytes, limits, context);
  const hierarchy = placeNodes({ ...source.gltf, nodes: poseNodes(source) }, source.faults);
  const parts = await readParts(source, hierarchy);
  if (parts.length === 0) source.faults.refuseIfAny();
  const animations = listAnimations(source);
  return {
    parts,
    upAxis: "y",
    unit: "meter",
    animations,
    variants: listVariants(source.gltf),
    cameras: readCameras(source.gltf, hierarchy),
    warnings: [...source.warnings, ...source.faults.warnings()],
  };
}
