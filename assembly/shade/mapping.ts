// Texture coordinates, their change from pixel to pixel, and the textures that every kind of material can have.
import { Vectors } from "../math/arrays";
import { splatW, splatX, splatY, splatZ } from "../math/lanes";
import { and, anyTrue, ge, madd, mul, ONE, saturate, splat, sub } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { AlphaMode } from "../scene/material";
import { Slot } from "../scene/pbr";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { Batch } from "./batch";
import { gatherEdges, gatherW, interpolateW } from "./corners";
import { differentiate } from "./differentials";
import { sample } from "./sampler";

/** Scratch for an attribute at the triangles' corners. */
const a0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const a1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const a2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** A barycentric and its screen-space derivatives: x = b, y = db/dx, z = db/dy. */
const b1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const b2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** @inline */
function setCoordinate(out: Vec3, first: v128, step1: v128, step2: v128): void {
  out.set(
    madd(step1, b1.x, madd(step2, b2.x, first)),
    madd(step1, b1.y, mul(step2, b2.y)),
    madd(step1, b1.z, mul(step2, b2.z)),
  );
}

/** Sets u and v, and multiplies the colour by its texture, which is also kept as `colorTexel`. */
export function mapTextures(batch: Batch, view: View): void {
  const material = batch.material;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    differentiate(packet, view, b1, b2);
    gatherEdges<Vectors>(world.uvs, packet, a0, a1, a2);
    setCoordinate(packet.u(0), a0.x, a1.x, a2.x);
    setCoordinate(packet.v(0), a0.y, a1.y, a2.y);
    if (material.usesSecondUvs) {
      const first = gatherW<Vectors>(world.uvs, packet, 0);
      setCoordinate(packet.u(1), a0.z, a1.z, a2.z);
      setCoordinate(
        packet.v(1),
        first,
        sub(gatherW<Vectors>(world.uvs, packet, 1), first),
        sub(gatherW<Vectors>(world.uvs, packet, 2), first),
      );
    }
    if (material.has(Slot.Color)) {
      sample(material.textures[Slot.Color], packet);
      packet.colorTexel.copy(packet.texel);
      packet.color.multiply(packet.texel.x, packet.texel.y, packet.texel.z);
    } else {
      packet.colorTexel.splat(ONE);
      packet.texelAlpha = ONE;
    }
  }
}

/** Sets alpha, taking the colour texture's from `texelAlpha`, where `mapTextures` leaves it. False if all are 0. */
export function computeAlpha(batch: Batch): bool {
  const material = batch.material;
  let isVisible: bool = false;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    let alpha = splatW(material.color);
    if (world.colors.exists) alpha = mul(alpha, interpolateW<Vectors>(world.colors, packet));
    if (material.hasTextures) alpha = mul(alpha, packet.texelAlpha);
    if (material.has(Slot.Opacity)) {
      sample(material.textures[Slot.Opacity], packet);
      alpha = mul(alpha, packet.texelAlpha);
    }
    packet.alpha =
      material.alphaMode === AlphaMode.Mask ? and(ONE, ge(alpha, splat(material.alphaCutoff))) : saturate(alpha);
    isVisible = isVisible || anyTrue(packet.alpha);
  }
  return isVisible;
}

/** A material with an emissive texture has its emissive colour here, and not in `emissive`. */
export function addEmissiveTexture(batch: Batch): void {
  const factor = batch.material.emissiveFactor;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    sample(batch.material.textures[Slot.Emissive], packet);
    packet.I.add(
      mul(packet.texel.x, splatX(factor)),
      mul(packet.texel.y, splatY(factor)),
      mul(packet.texel.z, splatZ(factor)),
    );
  }
}
