// The optional layers over the metallic-roughness base, from the lowest to the highest, at each stage of shading.
import { and, mul } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Packet } from "../batch";
import { Cosines } from "./brdf";
import {
  addClearcoatBrdf,
  addClearcoatIndirect,
  clearcoatAttenuation,
  hasClearcoat,
  readClearcoat,
  resetClearcoatNormal,
} from "./clearcoat";
import { addSheenBrdf, addSheenIndirect, hasSheen, readSheen } from "./sheen";

/** @inline */
export function readLayers(material: Material, packet: Packet): void {
  if (hasSheen(material)) readSheen(material, packet);
  if (hasClearcoat(material)) readClearcoat(material, packet);
}

/** Gives the layers that have a normal of their own the packet's, as flat and Gouraud shading need. @inline */
export function resetLayerNormals(packet: Packet): void {
  resetClearcoatNormal(packet);
}

/** Whether a layer can reflect a light that is behind the base's normal. @inline */
export function reflectsFromBehind(material: Material): bool {
  return hasClearcoat(material);
}

/** Turns the base's BRDF, in `f`, into the whole material's BRDF times N·L. @inline */
export function addLayerBrdfs(material: Material, packet: Packet, cosines: Cosines, f: Vec3): void {
  if (hasSheen(material)) addSheenBrdf(packet, cosines, f);
  const weight = hasClearcoat(material) ? mul(cosines.NoL, clearcoatAttenuation(packet)) : cosines.NoL;
  f.setScaled(f.x, f.y, f.z, and(weight, cosines.isLit));
  if (hasClearcoat(material)) addClearcoatBrdf(packet, cosines, f);
}

/** Lays each layer's environment light over the base's, in I. @inline */
export function addLayersIndirect(material: Material, packet: Packet, NoV: v128, irradiance: Vec3): void {
  if (hasSheen(material)) addSheenIndirect(packet, NoV, irradiance);
  if (hasClearcoat(material)) addClearcoatIndirect(packet);
}
