// The commonest surface in grey light: a dielectric on which only the colour varies. All that follows from its roughness
// and F0 is found once for a batch, and the loop has no branch.
import { splatX, splatY, splatZ } from "../../math/lanes";
import { add, madd, mix, mul, ONE, sub, times } from "../../math/simd";
import { Light } from "../../scene/light";
import { Batch } from "../batch";
import { PI, splitSumBias, splitSumTotal } from "./brdf";
import { bounceGain, findKeyTerms, keyIrradiance, keyTermsOf, occludableIrradiance } from "./grey-terms";

/** Sets I from `irradiance` and `radiance`. The first packet's roughness, F0 and F90 stand for all. */
export function shadeGreyDielectric(batch: Batch, key: Light): void {
  findKeyTerms(batch, key, true);
  const emissive = batch.material.emissive;
  const roughness = batch.first.roughness;
  const F0 = batch.first.F0.x;
  const F90 = batch.first.F90;
  const total = splitSumTotal(roughness);
  const gain = bounceGain(F0, sub(ONE, total));
  const occludable = occludableIrradiance(key);
  const unoccludable = sub(keyIrradiance(key), occludable);
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next) {
    const terms = keyTermsOf(packet);
    const FssEss = madd(sub(F90, F0), splitSumBias(terms.NoV, roughness), mul(F0, total));
    const indirectDiffuse = mul(sub(ONE, mul(FssEss, add(ONE, gain))), packet.irradiance);
    const indirectSpecular = mul(FssEss, madd(gain, packet.irradiance, packet.radiance));
    const F = mix(F0, F90, terms.fresnelWeight);
    const E = mul(madd(packet.ao, occludable, unoccludable), terms.NoL);
    const diffuse = madd(indirectDiffuse, packet.ao, mul(sub(ONE, F), times(E, 1 / PI)));
    const specular = madd(indirectSpecular, packet.ao, mul(mul(F, terms.DV), E));
    packet.I.set(
      add(madd(packet.color.x, diffuse, specular), splatX(emissive)),
      add(madd(packet.color.y, diffuse, specular), splatY(emissive)),
      add(madd(packet.color.z, diffuse, specular), splatZ(emissive)),
    );
  }
}
