import { Triples, Vectors } from "../math/arrays";
import { splatX, splatY } from "../math/lanes";
import {
  anyTrue,
  differenceOfProducts,
  div,
  gt,
  lt,
  madd,
  mul,
  neg,
  negateWhere,
  saturate,
  select,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { TILT_SQUARED_SCALE } from "../scene/bitmap";
import { Material } from "../scene/material";
import { Slot } from "../scene/pbr";
import { Texture } from "../scene/texture";
import { world } from "../scene/world";
import { Batch, Packet } from "./batch";
import { gatherCorners, gatherEdges, gatherW } from "./corners";
import { footprint, sample } from "./sampler";
import { antialiasesSpecular, NORMAL_MAP_SHARE, widen } from "./specular-antialiasing";

/** Scratch for an attribute at the triangles' corners. */
const a0 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const a1 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const a2 = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

const T = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const B = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const up = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const front = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Stands for a texture that reads the first uvs as they are. */
const FIRST_UVS = changetype<Texture>(memory.data(offsetof<Texture>(), 16));
FIRST_UVS.toU = f32x4(1, 0, 0, 0);
FIRST_UVS.toV = f32x4(0, 1, 0, 0);

/** p · a1 − q · a2, scaled to unit length and negated where `isFlipped`. @inline */
function setDirection(out: Vec3, p: v128, q: v128, isFlipped: v128): void {
  p = negateWhere(isFlipped, p);
  q = negateWhere(isFlipped, q);
  out.setNormalized(
    differenceOfProducts(p, a1.x, q, a2.x),
    differenceOfProducts(p, a1.y, q, a2.y),
    differenceOfProducts(p, a1.z, q, a2.z),
  );
}

/** Sets T and `up` to the directions in the triangle's plane that point right and up in the texture. */
function deriveTangents(texture: Texture, packet: Packet): void {
  gatherEdges<Vectors>(world.uvs, packet, a0, a1, a2);
  const isFirstSet = texture.uvSet === 0;
  const s1 = isFirstSet ? a1.x : a1.z;
  const s2 = isFirstSet ? a2.x : a2.z;
  const t1 = isFirstSet ? a1.y : sub(gatherW<Vectors>(world.uvs, packet, 1), gatherW<Vectors>(world.uvs, packet, 0));
  const t2 = isFirstSet ? a2.y : sub(gatherW<Vectors>(world.uvs, packet, 2), gatherW<Vectors>(world.uvs, packet, 0));
  const u1 = madd(splatX(texture.toU), s1, mul(splatY(texture.toU), t1));
  const u2 = madd(splatX(texture.toU), s2, mul(splatY(texture.toU), t2));
  const v1 = madd(splatX(texture.toV), s1, mul(splatY(texture.toV), t1));
  const v2 = madd(splatX(texture.toV), s2, mul(splatY(texture.toV), t2));
  const isFlipped = lt(differenceOfProducts(u1, v2, u2, v1), ZERO);
  gatherEdges<Triples>(world.positions, packet, a0, a1, a2);
  setDirection(T, v2, v1, isFlipped);
  setDirection(up, u2, u1, isFlipped);
}

/** Perturbs each N by the material's normal texture, and turns bumps that are too small to see into roughness. */
export function applyNormalMap(batch: Batch): void {
  const material = batch.material;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const variance = perturbNormal(packet.N, material.textures[Slot.Normal], material.normalScale, packet);
    if (antialiasesSpecular(material)) packet.roughness = widen(packet.roughness, variance);
  }
}

/** Sets `front` to N on the triangle's front, and T and B across it. Gives a mask of the lanes where B points down. @inline */
function setTangentFrame(N: Vec3, texture: Texture, packet: Packet): v128 {
  front.setScaled(N.x, N.y, N.z, negateWhere(packet.isBack, splat(1)));
  deriveTangents(texture, packet);
  B.setCross(front, T);
  let isLeftHanded = lt(B.dot(up), ZERO);
  if (world.tangents.exists) {
    // A mesh without tangents of its own has zeros here.
    const handedness = gatherW<Vectors>(world.tangents, packet, 0);
    const isGiven = gt(mul(handedness, handedness), ZERO);
    gatherCorners<Vectors>(world.tangents, packet, a0, a1, a2);
    a0.setBarycentric(a0, a1, a2, packet.b1, packet.b2);
    T.set(select(isGiven, a0.x, T.x), select(isGiven, a0.y, T.y), select(isGiven, a0.z, T.z));
    isLeftHanded = select(isGiven, lt(handedness, ZERO), isLeftHanded);
  }
  T.setAlong(T, front, neg(T.dot(front)));
  T.setNormalized(T.x, T.y, T.z);
  B.setCross(front, T);
  return isLeftHanded;
}

/** Sets `out` to x · tangent + y · bitangent, at the packet's N, which must not be perturbed yet. */
export function tangentToWorld(material: Material, packet: Packet, x: v128, y: v128, out: Vec3): void {
  // glTF derives missing tangents from the normal texture's uvs.
  const slot = material.has(Slot.Normal) ? Slot.Normal : Slot.Anisotropy;
  const isLeftHanded = setTangentFrame(packet.N, material.has(slot) ? material.textures[slot] : FIRST_UVS, packet);
  // T is zero without uvs, and NaN if they are not finite.
  const hasNone = v128.not(gt(T.dot(T), splat(0.5)));
  if (anyTrue(hasNone)) useLatitudes(hasNone);
  out.setScaled(T.x, T.y, T.z, x);
  out.setAlong(out, B, negateWhere(isLeftHanded, y));
}

/** With neither tangents nor uvs, T runs round the y axis, as on a turned part, and along x on a level face. */
function useLatitudes(lanes: v128): void {
  const isLevel = lt(madd(front.x, front.x, mul(front.z, front.z)), splat(1e-6));
  up.setNormalized(select(isLevel, splat(1), front.z), ZERO, select(isLevel, ZERO, neg(front.x)));
  T.set(select(lanes, up.x, T.x), select(lanes, up.y, T.y), select(lanes, up.z, T.z));
  B.setCross(front, T);
}

/** Perturbs `N`, a smooth normal of the packet, by a tangent-space normal texture. Gives the variance to `widen` by. */
export function perturbNormal(N: Vec3, texture: Texture, scale: f32, packet: Packet): v128 {
  const isLeftHanded = setTangentFrame(N, texture, packet);
  const side = negateWhere(packet.isBack, splat(1));
  sample(texture, packet);
  const half = splat(0.5);
  const out = sub(packet.texel.z, half);
  front.setScaled(front.x, front.y, front.z, out);
  front.setAlong(front, T, times(sub(packet.texel.x, half), scale));
  front.setAlong(front, B, negateWhere(isLeftHanded, times(sub(packet.texel.y, half), scale)));
  N.setNormalized(mul(front.x, side), mul(front.y, side), mul(front.z, side));
  // `front` is half as long as the map's normal.
  return div(times(tiltVariance(packet), NORMAL_MAP_SHARE * scale * scale), times(front.dot(front), 4));
}

/** The variance of x and y in the normal map sampled last: their mean square, less the square of their mean. @inline */
function tiltVariance(packet: Packet): v128 {
  const x = madd(packet.texel.x, splat(2), splat(-1));
  const y = madd(packet.texel.y, splat(2), splat(-1));
  const variance = sub(times(packet.texelAlpha, TILT_SQUARED_SCALE), madd(x, x, mul(y, y)));
  // Where the map is magnified, the texels that were blended lie mostly outside the pixel.
  return mul(variance, saturate(footprint.majorSquared));
}
