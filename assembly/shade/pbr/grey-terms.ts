// Terms of the BRDF that are the same for red, green and blue when the light is grey.
import { xOf } from "../../math/lanes";
import { add, and, div, gt, madd, max, mul, ONE, rsqrt, saturate, splat, sub, times, ZERO } from "../../math/simd";
import { Light } from "../../scene/light";
import { Layer } from "../../scene/pbr";
import { Batch, Packet } from "../batch";
import { hasOcclusion } from "../occlusion";
import { clampCosine, DV_GGX, PI, schlickWeight } from "./brdf";

/** What the key light's direction gives. */
@unmanaged
export class KeyTerms {
  NoV: v128;
  /** 0 where the key is behind the surface. */
  NoL: v128;
  /** (1 − V·H)⁵ */
  fresnelWeight: v128;
  DV: v128;
}

/** @inline */
export function keyTermsOf(packet: Packet): KeyTerms {
  return packet.layer<KeyTerms>(Layer.GreyKey);
}

/** 1 / |L + V| @inline */
export function invHalfLength(LoV: v128): v128 {
  return rsqrt(max(splat(1e-12), madd(LoV, splat(2), splat(2))));
}

/** Sets each packet's terms from N, V and the roughness. If `isUniform`, that is the first packet's. @inline */
export function findKeyTerms(batch: Batch, key: Light, isUniform: bool): void {
  const L = key.position;
  const firstRoughness = batch.first.roughness;
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const signedNoL = packet.N.dotVector(L);
    const signedNoV = packet.N.dot(packet.V);
    const LoV = packet.V.dotVector(L);
    const invLengthH = invHalfLength(LoV);
    const NoH = saturate(mul(add(signedNoL, signedNoV), invLengthH));
    const NoL = clampCosine(signedNoL);
    const NoV = clampCosine(signedNoV);
    const terms = keyTermsOf(packet);
    terms.NoV = NoV;
    terms.NoL = and(NoL, gt(signedNoL, ZERO));
    terms.fresnelWeight = schlickWeight(saturate(mul(add(LoV, ONE), invLengthH)));
    terms.DV = DV_GGX(NoH, NoL, NoV, isUniform ? firstRoughness : packet.roughness);
  }
}

/** The key's irradiance on a surface that faces it, as in `pbrDirect`. @inline */
export function keyIrradiance(key: Light): v128 {
  return splat(xOf(key.I) * PI);
}

/** The part of that which ambient occlusion can take, as in `addDirectLight`. @inline */
export function occludableIrradiance(key: Light): v128 {
  return times(keyIrradiance(key), hasOcclusion() ? 0.5 : 0);
}

/** The light of further bounces between microfacets, over that of the first: see `multipleScattering`. @inline */
export function bounceGain(F0: v128, Ems: v128): v128 {
  const FavgEms = mul(madd(F0, splat(20.0 / 21), splat(1.0 / 21)), Ems);
  return div(FavgEms, sub(ONE, FavgEms));
}
