// The optional layers over the metallic-roughness base, from the lowest to the highest, at each stage of shading.
import { and, mul, ONE } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Packet } from "../batch";
import { prepareAnisotropy, readAnisotropy } from "./anisotropy";
import { Cosines, clampCosine } from "./brdf";
import {
  addClearcoatBrdf,
  addClearcoatIndirect,
  clearcoatAttenuation,
  hasClearcoat,
  readClearcoat,
  resetClearcoatNormal,
  weighClearcoat,
} from "./clearcoat";
import { addDiffuseBtdf, readDiffuseTransmission } from "./diffuse-transmission";
import { hasIridescence, prepareIridescence, readIridescence } from "./iridescence";
import { addSheenBrdf, addSheenIndirect, hasSheen, readSheen, weighSheen } from "./sheen";

/** Most materials have none. Each stage asks once for a batch, so those pay nothing for the layers. @inline */
export function hasLayers(material: Material): bool {
  return (
    material.transmitsDiffusely ||
    material.isAnisotropic ||
    hasIridescence(material) ||
    hasSheen(material) ||
    hasClearcoat(material)
  );
}

/** @inline */
export function readLayers(material: Material, packet: Packet): void {
  if (material.transmitsDiffusely) readDiffuseTransmission(material, packet);
  if (material.isAnisotropic) readAnisotropy(material, packet);
  if (hasIridescence(material)) readIridescence(material, packet);
  if (hasSheen(material)) readSheen(material, packet);
  if (hasClearcoat(material)) readClearcoat(material, packet);
}

/** Sets what depends on the final N and on V, before any light is evaluated. @inline */
export function prepareLayers(material: Material, packet: Packet): void {
  if (material.isAnisotropic) prepareAnisotropy(packet);
  if (hasIridescence(material)) prepareIridescence(material, packet);
}

/** All that `evaluateBrdf` needs once `diffuseWeight` is set, for a caller that looks up no environment. */
export function weighLayers(material: Material, packet: Packet): void {
  prepareLayers(material, packet);
  if (hasSheen(material)) weighSheen(packet, clampCosine(packet.N.dot(packet.V)));
  if (hasClearcoat(material)) weighClearcoat(packet);
}

/** Gives the layers that have a normal of their own the packet's, as flat and Gouraud shading need. @inline */
export function resetLayerNormals(packet: Packet): void {
  resetClearcoatNormal(packet);
}

/** Whether a layer can pass on a light that is behind the base's normal. @inline */
export function reflectsFromBehind(material: Material): bool {
  return hasClearcoat(material) || material.transmitsDiffusely;
}

/** Turns the base's BRDF, in `f`, into the whole material's BRDF times N·L. @inline */
export function addLayerBrdfs(material: Material, packet: Packet, cosines: Cosines, f: Vec3): void {
  if (hasSheen(material)) addSheenBrdf(packet, cosines, f);
  const weight = hasClearcoat(material) ? mul(cosines.NoL, clearcoatAttenuation(packet)) : cosines.NoL;
  f.setScaled(f.x, f.y, f.z, and(weight, cosines.isLit));
  if (material.transmitsDiffusely)
    addDiffuseBtdf(material, packet, hasClearcoat(material) ? clearcoatAttenuation(packet) : ONE, f);
  if (hasClearcoat(material)) addClearcoatBrdf(packet, cosines, f);
}

/** Lays each layer's environment light over the base's, in I. @inline */
export function addLayersIndirect(material: Material, packet: Packet, NoV: v128, irradiance: Vec3): void {
  if (hasSheen(material)) addSheenIndirect(packet, NoV, irradiance);
  if (hasClearcoat(material)) addClearcoatIndirect(packet);
}
