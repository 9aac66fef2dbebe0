// A specular lobe of a `pbr` surface: the base's, or the clear coat's. Shading has already reflected the prefiltered
// environment in it. Rays drawn from the lobe then find what share of that is hidden, and by what.

import { laneOf } from "../math/lanes";
import { luminanceOf } from "../math/luminance";
import { add, floor, madd, mix, mul, ONE, splat, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Material } from "../scene/material";
import { Packet } from "../shade/batch";
import { indirectRadiance, specularDominantDirection, tracedShare } from "../shade/indirect-light";
import { anisotropicRadiance, anisotropyOf } from "../shade/pbr/anisotropy";
import { clampCosine, splitSumBias, splitSumTotal, square } from "../shade/pbr/brdf";
import { clearcoatAttenuation, clearcoatOf, hasClearcoat } from "../shade/pbr/clearcoat";
import { FRAME_BYTES, Frame, reflectIn, sampleVisibleNormal } from "../shade/pbr/directions";
import { hasIridescence, iridescenceOf } from "../shade/pbr/iridescence";
import { hasSheen, sheenAlbedoScaling } from "../shade/pbr/sheen";

const GOLDEN_RATIO: f32 = 1.618034;
/** A ray stands for a part of its lobe, so it looks up the environment at this fraction of the roughness. */
const RAY_BLUR: f32 = 0.7;
/** Lets the rays count alike where the environment is black. */
const MIN_LUMINANCE: f32 = 1e-9;

const frame = changetype<Frame>(memory.data(FRAME_BYTES, 16));
const V = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const radiance = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** The lobe at the four points of a packet. */
@unmanaged
export class Lobe {
  roughness: v128;
  /** GGX's α along the frame's tangent. Across it, α is the square of the roughness. */
  alphaT: v128;

  /** What the radiance along its rays is multiplied by. */
  @inline get weight(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + offsetof<Lobe>());
  }
  /** The environment's light that shading has reflected with that weight. */
  @inline get environment(): Vec3 {
    return changetype<Vec3>(changetype<usize>(this.weight) + offsetof<Vec3>());
  }
  @inline get frame(): Frame {
    return changetype<Frame>(changetype<usize>(this.environment) + offsetof<Vec3>());
  }

  /** The weight is the single-scattering term of `pbrIndirect`, under the layers. */
  setBase(material: Material, packet: Packet): void {
    const NoV = clampCosine(packet.N.dot(packet.V));
    const total = splitSumTotal(packet.roughness);
    const B = splitSumBias(NoV, packet.roughness);
    const grazing = mul(mix(packet.F90, ONE, packet.metallic), B);
    const weight = this.weight;
    weight.setMix(packet.F0, packet.color, packet.metallic);
    weight.setScaled(weight.x, weight.y, weight.z, sub(total, B));
    weight.add(grazing, grazing, grazing);
    if (hasIridescence(material)) {
      const film = iridescenceOf(packet);
      radiance.setScaled(film.F.x, film.F.y, film.F.z, total);
      weight.setMix(weight, radiance, film.factor);
    }
    let share = tracedShare(packet.roughness, packet.metallic);
    if (hasSheen(material)) share = mul(share, sheenAlbedoScaling(packet, NoV));
    if (hasClearcoat(material)) share = mul(share, clearcoatAttenuation(packet));
    weight.setScaled(weight.x, weight.y, weight.z, share);
    this.setShape(packet.N, packet.roughness);
    if (!material.isAnisotropic) return;
    this.alphaT = anisotropyOf(packet).alphaT;
    this.frame.T.copy(anisotropyOf(packet).T);
    this.frame.B.setCross(packet.N, this.frame.T);
  }

  setCoat(packet: Packet): void {
    const coat = clearcoatOf(packet);
    const F = mul(sub(ONE, coat.attenuation), tracedShare(coat.roughness, ZERO));
    this.weight.set(F, F, F);
    this.setShape(coat.N, coat.roughness);
  }

  @inline private setShape(N: Vec3, roughness: v128): void {
    this.roughness = roughness;
    this.alphaT = square(roughness);
    this.frame.setAbout(N);
  }

  /** Sets `environment`. */
  lookUp(packet: Packet, isAnisotropic: bool): void {
    const light = this.environment;
    if (isAnisotropic) anisotropicRadiance(packet, light);
    else {
      specularDominantDirection(this.frame.N, packet.V, this.roughness, light);
      indirectRadiance(this.roughness, light);
    }
    light.multiply(mul(this.weight.x, packet.ao), mul(this.weight.y, packet.ao), mul(this.weight.z, packet.ao));
  }

  /**
   * Sets `out` to four directions for one point. They are `points` of a Fibonacci lattice of `count`, which is shifted
   * round the square by (shift1, shift2).
   */
  sample(packet: Packet, lane: i32, points: v128, count: f32, shift1: f32, shift2: f32, out: Vec3): void {
    frame.T.splat(this.frame.T.lane(lane));
    frame.B.splat(this.frame.B.lane(lane));
    frame.N.splat(this.frame.N.lane(lane));
    V.splat(packet.V.lane(lane));
    const u1 = times(add(points, splat(shift1)), 1 / count);
    const u2 = madd(points, splat(GOLDEN_RATIO), splat(shift2));
    const alphaB = square(splat(laneOf(this.roughness, lane)));
    sampleVisibleNormal(
      frame,
      V,
      splat(laneOf(this.alphaT, lane)),
      alphaB,
      sub(u1, floor(u1)),
      sub(u2, floor(u2)),
      out,
    );
    reflectIn(V, out);
  }

  /** How much of the environment's light each of four directions stands for. */
  shares(lane: i32, directions: Vec3): v128 {
    radiance.copy(directions);
    indirectRadiance(splat(RAY_BLUR * laneOf(this.roughness, lane)), radiance);
    return add(luminanceOf(radiance), splat(MIN_LUMINANCE));
  }
}

export const LOBE_BYTES = i32(offsetof<Lobe>() + 2 * offsetof<Vec3>() + FRAME_BYTES);
