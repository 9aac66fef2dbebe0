// The commonest surface in grey light: a dielectric on which only the colour varies. Its reflection is four numbers that
// depend on N and V alone. On a flat face they hardly change across a packet, so one point is lit for all four fragments.
//
//   batch    | curved  | flat    | flat    | curved  | flat    |
//   points   | a b c d | a b c d | 1 2 4 _ |     the curved packets as they are, then a lane for each flat one
import { Records } from "../../math/arrays";
import { splatX, splatY, splatZ, wOf, xOf } from "../../math/lanes";
import { ALL_LANES, add, bitmask, lt, madd, min, mix, mul, ONE, splat, sub, times } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Light } from "../../scene/light";
import { BATCH_BYTES, BATCH_SIZE, Batch, Packet } from "../batch";
import { lookUpIrradiance, lookUpUniformRadiance } from "../grey-environment";
import { PI, splitSumBias, splitSumTotal, square } from "./brdf";
import { bounceGain, findKeyTerms, keyIrradiance, keyTermsOf, occludableIrradiance } from "./grey-terms";

/** How far R may turn across a flat packet, in radians and in widths of the lobe. It costs about one sRGB level. */
const MAX_ANGLE: f32 = 0.02;
const MAX_ANGLE_OVER_ALPHA: f32 = 0.1;

/** What a white surface reflects of the unoccluded environment, and of a key of unit irradiance. */
@unmanaged
class Reflected {
  diffuse: v128;
  specular: v128;
  keyDiffuse: v128;
  keySpecular: v128;
}

const points = changetype<Batch>(memory.data(offsetof<Batch>(), 16));
const pointPackets = changetype<Packet>(memory.data(i32(BATCH_BYTES), 16));
/** For each packet that was lit. */
const reflected = changetype<Records<Reflected>>(memory.data((BATCH_SIZE / 4) * offsetof<Reflected>(), 16));

/** Sets I. The first packet's roughness, F0 and F90 stand for all. */
export function shadeGreyDielectric(batch: Batch, key: Light): void {
  const flat = findFlatPackets(batch);
  if (flat !== 0) gatherPoints(batch, flat);
  reflect(flat !== 0 ? points : batch, batch.first, key);

  const emissive = batch.material.emissive;
  const occludable = occludableIrradiance(key);
  const unoccludable = sub(keyIrradiance(key), occludable);
  let nextCurved = 0;
  let nextFlat = firstFlatPoint(batch, flat);
  for (let packet = batch.first, end = batch.end, bits = flat; packet !== end; packet = packet.next, bits >>= 1) {
    const E = madd(packet.ao, occludable, unoccludable);
    let diffuse: v128;
    let specular: v128;
    if (bits & 1) {
      const lane = changetype<usize>(reflected[nextFlat >> 2]) + 4 * usize(nextFlat & 3);
      diffuse = madd(
        splatField(lane, offsetof<Reflected>("diffuse")),
        packet.ao,
        mul(splatField(lane, offsetof<Reflected>("keyDiffuse")), E),
      );
      specular = madd(
        splatField(lane, offsetof<Reflected>("specular")),
        packet.ao,
        mul(splatField(lane, offsetof<Reflected>("keySpecular")), E),
      );
      nextFlat++;
    } else {
      const light = reflected[nextCurved++];
      diffuse = madd(light.diffuse, packet.ao, mul(light.keyDiffuse, E));
      specular = madd(light.specular, packet.ao, mul(light.keySpecular, E));
    }
    packet.I.set(
      add(madd(packet.color.x, diffuse, specular), splatX(emissive)),
      add(madd(packet.color.y, diffuse, specular), splatY(emissive)),
      add(madd(packet.color.z, diffuse, specular), splatZ(emissive)),
    );
  }
}

/** @inline */
function splatField(lane: usize, offset: usize): v128 {
  return v128.load32_splat(lane + offset);
}

/** A bit for each packet whose fragments have nearly one N and V. R turns twice as far as N. */
function findFlatPackets(batch: Batch): i32 {
  const limit = square(min(splat(MAX_ANGLE), times(square(batch.first.roughness), MAX_ANGLE_OVER_ALPHA)));
  let flat = 0;
  for (let packet = batch.first, end = batch.end, i = 0; packet !== end; packet = packet.next, i++) {
    const turnSquared = madd(stepsSquared(packet.N), splat(4), stepsSquared(packet.V));
    flat |= i32(bitmask(lt(turnSquared, limit)) === ALL_LANES) << i;
  }
  return flat;
}

/** The squared distance from each lane's vector to the next, and from the last to the first. @inline */
function stepsSquared(a: Vec3): v128 {
  return add(add(square(step(a.x)), square(step(a.y))), square(step(a.z)));
}

/** @inline */
function step(a: v128): v128 {
  return sub(a, v128.shuffle<f32>(a, a, 1, 2, 3, 0));
}

/** Midway between the first and last fragments, which usually lie in a row. @inline */
function middle(a: v128): f32 {
  return 0.5 * (xOf(a) + wOf(a));
}

/** @inline */
function firstFlatPoint(batch: Batch, flat: i32): i32 {
  return ((batch.count + 3) & ~3) - 4 * popcnt(flat);
}

/** Fills N and V of `points`. */
function gatherPoints(batch: Batch, flat: i32): void {
  let point = firstFlatPoint(batch, flat);
  points.first = pointPackets;
  points.begin(batch.material, point + popcnt(flat));
  points.first.roughness = batch.first.roughness;
  let curved = points.first;
  for (let packet = batch.first, end = batch.end; packet !== end; packet = packet.next, flat >>= 1) {
    if (flat & 1) {
      setMiddle(points.packetOf(point).N, point & 3, packet.N);
      setMiddle(points.packetOf(point).V, point & 3, packet.V);
      point++;
    } else {
      curved.N.copy(packet.N);
      curved.V.copy(packet.V);
      curved = curved.next;
    }
  }
}

/** Sets one lane. Lanes that are left from an earlier batch are lit too, and not read. @inline */
function setMiddle(out: Vec3, lane: i32, from: Vec3): void {
  const at = changetype<usize>(out) + 4 * usize(lane);
  store<f32>(at, middle(from.x), offsetof<Vec3>("x"));
  store<f32>(at, middle(from.y), offsetof<Vec3>("y"));
  store<f32>(at, middle(from.z), offsetof<Vec3>("z"));
}

/** Fills `reflected`, by the equations of `indirect.ts` and `direct.ts`. */
function reflect(batch: Batch, inputs: Packet, key: Light): void {
  const roughness = inputs.roughness;
  const F0 = inputs.F0.x;
  const F90 = inputs.F90;
  lookUpIrradiance(batch);
  lookUpUniformRadiance(batch, roughness);
  findKeyTerms(batch, key, true);
  const total = splitSumTotal(roughness);
  const gain = bounceGain(F0, sub(ONE, total));
  for (let packet = batch.first, end = batch.end, i = 0; packet !== end; packet = packet.next, i++) {
    const terms = keyTermsOf(packet);
    const FssEss = madd(sub(F90, F0), splitSumBias(terms.NoV, roughness), mul(F0, total));
    const F = mix(F0, F90, terms.fresnelWeight);
    const light = reflected[i];
    light.diffuse = mul(sub(ONE, mul(FssEss, add(ONE, gain))), packet.irradiance);
    light.specular = mul(FssEss, madd(gain, packet.irradiance, packet.radiance));
    light.keyDiffuse = mul(sub(ONE, F), times(terms.NoL, 1 / PI));
    light.keySpecular = mul(F, mul(terms.DV, terms.NoL));
  }
}
