// One light on a `pbr` surface.
import { splatX, splatY, splatZ } from "../../math/lanes";
import {
  add,
  and,
  anyTrue,
  gt,
  madd,
  max,
  mix,
  mul,
  ONE,
  rsqrt,
  saturate,
  splat,
  sub,
  times,
  ZERO,
} from "../../math/simd";
import { Light } from "../../scene/light";
import { renderOptions } from "../../scene/options";
import { Batch, Packet } from "../batch";
import { COAT_F0, facing, microfacets, PI, schlickWeight, sheenLobe } from "./brdf";

/** @inline */
function channel(color: v128, F0: v128, packet: Packet, toF90: v128, diffuse: v128, specular: v128): v128 {
  const F = mix(mix(F0, packet.F90, toF90), mix(color, ONE, toF90), packet.metallic);
  return madd(color, diffuse, mul(F, specular));
}

export function pbrDirect(batch: Batch, light: Light): void {
  const pbr = batch.material.pbr;
  // Phong's equation has no 1/π, and the built-in lights are as bright on both kinds of surface.
  const I = times(light.I, renderOptions.lightsAreForPhong ? PI : 1);

  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const N = packet.N;
    const signedNoL = N.dot(packet.L);
    const isLit = gt(signedNoL, ZERO);
    if (!anyTrue(isLit) && pbr.clearcoat === 0) continue;
    const signedNoV = N.dot(packet.V);
    const LoV = packet.L.dot(packet.V);
    const perLengthOfH = rsqrt(max(splat(1e-12), madd(LoV, splat(2), splat(2))));
    const NoH = saturate(mul(add(signedNoL, signedNoV), perLengthOfH));
    const NoL = facing(signedNoL);
    const NoV = facing(signedNoV);
    const toF90 = schlickWeight(saturate(mul(add(LoV, ONE), perLengthOfH)));

    const F0 = packet.F0;
    const entering = sub(ONE, mix(F0.maxComponent, packet.F90, toF90));
    const diffuse = times(mul(entering, packet.diffuseWeight), 1 / PI);
    const specular = microfacets(NoH, NoL, NoV, packet.roughness);
    let r = channel(packet.color.x, F0.x, packet, toF90, diffuse, specular);
    let g = channel(packet.color.y, F0.y, packet, toF90, diffuse, specular);
    let b = channel(packet.color.z, F0.z, packet, toF90, diffuse, specular);
    if (pbr.hasSheen) {
      const lobe = sheenLobe(NoH, NoL, NoV, packet.sheenRoughness);
      r = madd(packet.sheenColor.x, lobe, r);
      g = madd(packet.sheenColor.y, lobe, g);
      b = madd(packet.sheenColor.z, lobe, b);
    }
    const base = and(mul(NoL, packet.clearcoatAttenuation), isLit);
    const coat = pbr.clearcoat > 0 ? coatHighlight(packet, perLengthOfH, toF90) : ZERO;
    const f = packet.attenuation;
    packet.I.add(
      mul(madd(r, base, coat), mul(f, splatX(I))),
      mul(madd(g, base, coat), mul(f, splatY(I))),
      mul(madd(b, base, coat), mul(f, splatZ(I))),
    );
  }
}

function coatHighlight(packet: Packet, perLengthOfH: v128, toF90: v128): v128 {
  const NoL = packet.clearcoatN.dot(packet.L);
  const NoV = packet.clearcoatN.dot(packet.V);
  const lobe = microfacets(
    saturate(mul(add(NoL, NoV), perLengthOfH)),
    facing(NoL),
    facing(NoV),
    packet.clearcoatRoughness,
  );
  return mul(mul(lobe, saturate(NoL)), mul(mix(splat(COAT_F0), ONE, toF90), packet.clearcoat));
}
