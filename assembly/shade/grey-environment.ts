// Looks a grey environment up for a whole batch. A lookup is a long chain of dependent steps, so finding the texels and
// reading them are separate loops: the processor can then overlap more packets.
import { LEVELS } from "../environment/cube-maps";
import { splatX } from "../math/lanes";
import { anyTrue, differenceOfProducts, isplat, madd, ONE, or, sub, times, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { intensity } from "../scene/placement";
import { Batch, Packet } from "./batch";
import { greyRadiance, sampleGreyLevel, toCubeCoordinates } from "./environment";
import { square } from "./pbr/brdf";
import { clearcoatOf } from "./pbr/clearcoat";

/** Sets each packet's `irradiance`. */
export function lookUpIrradiance(batch: Batch): void {
  const end = batch.end;
  const brightness = intensity;
  for (let packet = batch.first; packet !== end; packet = packet.next)
    toCubeCoordinates(packet.N.x, packet.N.y, packet.N.z, packet.faceUv);
  for (let packet = batch.first; packet !== end; packet = packet.next)
    packet.irradiance = times(sampleGreyLevel(packet.faceUv, isplat(LEVELS - 1)), brightness);
}

export function hasUniformRoughness(batch: Batch): bool {
  const first = splatX(batch.first.roughness);
  let differences = ZERO;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next)
    differences = or(differences, v128.xor(packet.roughness, first));
  return !anyTrue(differences);
}

/** Sets each packet's `radiance`, for one roughness. All that depends on it alone stays out of the loops. */
export function lookUpUniformRadiance(batch: Batch, roughness: v128): void {
  const end = batch.end;
  const brightness = intensity;
  for (let packet = batch.first; packet !== end; packet = packet.next) aimLobe(packet, packet.N, roughness);
  for (let packet = batch.first; packet !== end; packet = packet.next)
    packet.radiance = times(greyRadiance(packet.faceUv, roughness), brightness);
}

/** The same for each fragment's own roughness. */
export function lookUpRadiance(batch: Batch): void {
  const end = batch.end;
  const brightness = intensity;
  for (let packet = batch.first; packet !== end; packet = packet.next) aimLobe(packet, packet.N, packet.roughness);
  for (let packet = batch.first; packet !== end; packet = packet.next)
    packet.radiance = times(greyRadiance(packet.faceUv, packet.roughness), brightness);
}

/** The same for the clear coat's normal and roughness. */
export function lookUpClearcoatRadiance(batch: Batch): void {
  const end = batch.end;
  const brightness = intensity;
  for (let packet = batch.first; packet !== end; packet = packet.next)
    aimLobe(packet, clearcoatOf(packet).N, clearcoatOf(packet).roughness);
  for (let packet = batch.first; packet !== end; packet = packet.next)
    packet.radiance = times(greyRadiance(packet.faceUv, clearcoatOf(packet).roughness), brightness);
}

/** Sets `faceUv` to `specularDominantDirection`, which a cube map does not need normalised. @inline */
function aimLobe(packet: Packet, N: Vec3, roughness: v128): void {
  const V = packet.V;
  const alpha2 = square(square(roughness));
  const weightR = sub(ONE, alpha2);
  const weightN = madd(N.dot(V), times(weightR, 2), alpha2);
  toCubeCoordinates(
    differenceOfProducts(N.x, weightN, V.x, weightR),
    differenceOfProducts(N.y, weightN, V.y, weightR),
    differenceOfProducts(N.z, weightN, V.z, weightR),
    packet.faceUv,
  );
}
