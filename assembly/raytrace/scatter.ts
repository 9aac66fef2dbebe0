// How a surface divides a ray between the mirror direction and the refracted one.
import { Interaction } from "../bvh/interaction";
import { xOf } from "../math/lanes";
import { isNull, none } from "../math/none";
import { add, neg, splat, sub, times, ZERO } from "../math/simd";
import { dot, normalize } from "../math/vector";
import { Material, Reflection } from "../scene/material";
import { Packet } from "../shade/batch";
import { interactionAt } from "../shade/interaction";
import { schlickWeight } from "../shade/pbr/brdf";
import { channelIor } from "../shade/pbr/dispersion";
import { thicknessAt } from "../shade/pbr/volume";

export const ALL_CHANNELS = -1;

/** A ray that continues a path: reflected, refracted, or straight on through alpha. */
@unmanaged
export class Branch {
  O: v128;
  D: v128;
  /** What the radiance along this ray is multiplied by, in each channel. */
  weight: v128;
  isInSolid: bool;
  /** The `pbr` solid that the ray is in, and the one around that, as with ice in a drink. Either may be none. */
  medium: Material;
  outerMedium: Material;
  /** The distance that counts in `medium` if the ray never leaves it, because the mesh is not closed. */
  thickness: f32;
  /** Once dispersion has split the ray, the one colour that it carries: 0, 1 or 2. Until then, `ALL_CHANNELS`. */
  channel: i32;

  @inline copyMedia(incoming: Branch): void {
    this.medium = incoming.medium;
    this.outerMedium = incoming.outerMedium;
    this.thickness = incoming.thickness;
    this.channel = incoming.channel;
  }

  /** Solids may overlap, so the one that a ray leaves need not be the last that it entered. */
  @inline leave(material: Material): void {
    if (this.medium === material) this.medium = this.outerMedium;
    else if (this.outerMedium !== material) return;
    this.outerMedium = none<Material>();
  }

  @inline enter(material: Material, thickness: f32): void {
    this.outerMedium = this.medium;
    this.medium = material;
    this.thickness = thickness;
  }
}

/** An internal reflection weaker than this gets no ray of its own. */
const MIN_INTERNAL_REFLECTANCE: f32 = 0.02;

const interaction = changetype<Interaction>(memory.data(offsetof<Interaction>(), 16));

/** The weights that the reflection model gives. Phong's are grey, and the same from every angle. @inline */
function weighBranches(material: Material, packet: Packet, lane: i32, reflected: Branch, refracted: Branch): void {
  if (material.reflection === Reflection.Pbr) {
    // Its own reflection is a `Lobe`.
    reflected.weight = ZERO;
    refracted.weight = packet.transmittance.lane(lane);
    return;
  }
  reflected.weight = splat(material.reflectivity);
  refracted.weight = splat(material.transmission);
}

/** Sets `out` to go straight on through one shaded point, and gives the alpha of that point. */
export function passThrough(incoming: Branch, packet: Packet, lane: i32, out: Branch): f32 {
  const alpha = packet.alphaLanes[lane];
  interactionAt(packet, lane, interaction);
  out.D = packet.D.lane(lane);
  out.O = interaction.offsetRayOrigin(dot(interaction.Ng, out.D) < 0);
  out.weight = splat(1 - alpha);
  out.isInSolid = incoming.isInSolid;
  out.copyMedia(incoming);
  return alpha;
}

/** Sets `reflected` and `refracted` for one shaded point. Where a weight is zero, the rest of that branch is stale. */
export function scatter(
  incoming: Branch,
  material: Material,
  packet: Packet,
  lane: i32,
  reflected: Branch,
  refracted: Branch,
): void {
  interactionAt(packet, lane, interaction);
  const V = packet.V.lane(lane);
  const isBack = dot(interaction.Ng, V) < 0;
  const Ng = interaction.normalOn(isBack);
  const N = normalFacing(packet.N.lane(lane), Ng, V);
  const NoV = dot(N, V);
  weighBranches(material, packet, lane, reflected, refracted);

  reflected.O = interaction.offsetRayOrigin(isBack);
  reflected.D = foldAbove(sub(times(N, 2 * NoV), V), Ng);
  reflected.isInSolid = isBack && material.transmission > 0;
  reflected.copyMedia(incoming);
  if (material.transmission === 0) return;

  // Snell's law. The back of a face is the inside of the solid.
  const ior: f32 =
    material.reflection === Reflection.Pbr && material.pbr.isThin ? 1 : channelIor(material, incoming.channel);
  const eta: f32 = isBack ? ior : 1 / ior;
  const cos2ThetaT: f32 = 1 - eta * eta * (1 - NoV * NoV);
  if (cos2ThetaT < 0) {
    // Total internal reflection.
    reflected.weight = add(reflected.weight, refracted.weight);
    refracted.weight = ZERO;
    return;
  }
  refracted.O = interaction.offsetRayOrigin(!isBack);
  refracted.D = foldAbove(sub(times(N, eta * NoV - sqrt(cos2ThetaT)), times(V, eta)), neg(Ng));
  refracted.copyMedia(incoming);
  if (material.hasVolume && isBack) {
    reflectInside(material, NoV, sqrt(cos2ThetaT), reflected, refracted);
    refracted.leave(material);
  } else if (material.hasVolume) {
    refracted.enter(material, material.absorbs ? thicknessAt(material.pbr, packet, lane) : 0);
  }
  refracted.isInSolid = !isNull(refracted.medium) || (!isBack && ior !== 1);
}

/**
 * Schlick's Fresnel term needs the angle on the outside, but the surface was shaded with that on the inside. The
 * difference is reflected back into the solid, and grows to all of the light at the critical angle.
 */
function reflectInside(
  material: Material,
  cosineInside: f32,
  cosineOutside: f32,
  reflected: Branch,
  refracted: Branch,
): void {
  const inside = xOf(schlickWeight(splat(cosineInside)));
  const outside = xOf(schlickWeight(splat(cosineOutside)));
  const reflectance = (min<f32>(material.pbr.specular, 1) * (outside - inside)) / (1 - inside);
  if (!(reflectance > MIN_INTERNAL_REFLECTANCE)) return;
  reflected.weight = times(refracted.weight, reflectance);
  refracted.weight = times(refracted.weight, 1 - reflectance);
}

/** Near a silhouette a shading normal can face away from V. It is then bent until it is perpendicular to V. @inline */
function normalFacing(Ns: v128, Ng: v128, V: v128): v128 {
  const N = dot(Ns, Ng) < 0 ? neg(Ns) : Ns;
  const NoV = dot(N, V);
  return NoV >= 0 ? N : normalize(sub(N, times(V, NoV)));
}

/** A shading normal can send a ray to the wrong side of its triangle. Such a ray is mirrored back. @inline */
export function foldAbove(D: v128, normal: v128): v128 {
  const height = dot(D, normal);
  return height >= 0 ? D : sub(D, times(normal, 2 * height));
}
