// The surroundings' light on a `pbr` surface, by the split-sum approximation. What the microfacets do not reflect
// goes to the diffuse colour or through the surface, so a white surface in even light neither gains nor loses any.
import { splatX, splatY, splatZ } from "../../math/lanes";
import { madd, max, mix, mul, neg, ONE, splat, sub, times, ZERO } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Batch, Packet } from "../batch";
import { indirectIrradiance, indirectRadiance, specularDominantDirection } from "../indirect-light";
import {
  COAT_F0,
  facing,
  multipleScattering,
  schlickWeight,
  sheenAlbedo,
  splitSumBias,
  splitSumTotal,
  square,
} from "./brdf";
import { thicknessAt, transmittance } from "./volume";

/** Nothing blurs what lies behind rough glass, so this much of its roughness turns to milkiness instead. */
const FROSTING: f32 = 0.7;
/** In the raster engines, the share of light at a glass's rim that is bent in from the surroundings. */
const RIM_OF_SOLID: f32 = 0.9;
const RIM_OF_WALL: f32 = 0.6;
/** The least share that is, so that even a pane seen head-on shows. */
const LEAST_BENT: f32 = 0.1;

const mirrored = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));
const diffuse = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

/** Starts I, and sets the shares that the lights will need too. */
export function pbrIndirect(batch: Batch): void {
  const material = batch.material;
  const pbr = material.pbr;
  for (let packet = batch.first; packet !== batch.end; packet = packet.next) {
    const NoV = facing(packet.N.dot(packet.V));
    const clear = mul(packet.transmission, madd(packet.roughness, splat(-FROSTING), splat(1 + 0.05 * FROSTING)));
    packet.diffuseWeight = mul(sub(ONE, packet.metallic), sub(ONE, clear));
    packet.clearcoatAttenuation = ONE;
    indirectIrradiance(packet.N, diffuse);
    specularDominantDirection(packet.N, packet.V, packet.roughness, mirrored);
    indirectRadiance(packet.roughness, mirrored);

    const entering = lightBase(packet, NoV, pbr.metallic > 0);
    if (material.transmission > 0)
      transmit(material, packet, NoV, mul(mul(clear, sub(ONE, packet.metallic)), entering));
    if (pbr.hasSheen) addSheen(packet, NoV);
    if (pbr.clearcoat > 0) addClearcoat(packet);
    const I = packet.I;
    I.set(
      madd(I.x, packet.ao, splatX(material.emissive)),
      madd(I.y, packet.ao, splatY(material.emissive)),
      madd(I.z, packet.ao, splatZ(material.emissive)),
    );
  }
}

/** @inline */
function reflected(F0: v128, F90: v128, A: v128, B: v128, lost: v128, sharp: v128, spread: v128): v128 {
  const single = madd(F0, A, mul(F90, B));
  return madd(single, sharp, mul(multipleScattering(single, F0, lost), spread));
}

/** Sets I, and gives the share of light that enters the dielectric. @inline */
function lightBase(packet: Packet, NoV: v128, hasMetal: bool): v128 {
  const total = splitSumTotal(packet.roughness);
  const B = splitSumBias(NoV, packet.roughness);
  const A = sub(total, B);
  const lost = sub(ONE, total);
  const F0 = packet.F0;
  const F90 = packet.F90;
  const color = packet.color;
  const entering = sub(ONE, reflected(F0.maxComponent, F90, A, B, lost, ONE, ONE));
  const I = packet.I;
  I.set(
    reflected(F0.x, F90, A, B, lost, mirrored.x, diffuse.x),
    reflected(F0.y, F90, A, B, lost, mirrored.y, diffuse.y),
    reflected(F0.z, F90, A, B, lost, mirrored.z, diffuse.z),
  );
  if (hasMetal) {
    I.x = mix(I.x, reflected(color.x, ONE, A, B, lost, mirrored.x, diffuse.x), packet.metallic);
    I.y = mix(I.y, reflected(color.y, ONE, A, B, lost, mirrored.y, diffuse.y), packet.metallic);
    I.z = mix(I.z, reflected(color.z, ONE, A, B, lost, mirrored.z, diffuse.z), packet.metallic);
  }
  const scattered = mul(entering, packet.diffuseWeight);
  I.add(
    mul(mul(color.x, diffuse.x), scattered),
    mul(mul(color.y, diffuse.y), scattered),
    mul(mul(color.z, diffuse.z), scattered),
  );
  return entering;
}

/** Sets `passes`. Where no ray will be bent, the rim shows the surroundings as a bent ray would. */
function transmit(material: Material, packet: Packet, NoV: v128, share: v128): void {
  const passes = packet.transmittance;
  passes.setScaled(packet.color.x, packet.color.y, packet.color.z, share);
  if (!material.isBlendedGlass) return;

  // Light is absorbed once, so the faces that it leaves by take none.
  for (let lane = 0; material.absorbs && lane < 4; lane++) {
    if (packet.isBackAt(lane)) continue;
    const left = transmittance(material.pbr.absorption, thicknessAt(material.pbr, packet, lane));
    passes.setLane(lane, mul(passes.lane(lane), left));
  }

  const bent = mix(
    splat(LEAST_BENT),
    splat(material.pbr.isThin ? RIM_OF_WALL : RIM_OF_SOLID),
    square(sub(ONE, square(NoV))),
  );
  mirrored.set(neg(packet.V.x), neg(packet.V.y), neg(packet.V.z));
  mirrored.setAlong(mirrored, packet.N, times(sub(NoV, ONE), 2 * (material.ior - 1)));
  mirrored.setNormalized(mirrored.x, mirrored.y, mirrored.z);
  indirectRadiance(packet.roughness, mirrored);
  packet.I.add(
    mul(mul(mirrored.x, passes.x), bent),
    mul(mul(mirrored.y, passes.y), bent),
    mul(mul(mirrored.z, passes.z), bent),
  );
  passes.setScaled(passes.x, passes.y, passes.z, sub(ONE, bent));
}

function addSheen(packet: Packet, NoV: v128): void {
  const sheen = packet.sheenColor;
  const albedo = sheenAlbedo(NoV, packet.sheenRoughness);
  const kept = max(ZERO, sub(ONE, mul(sheen.maxComponent, albedo)));
  packet.I.setScaled(packet.I.x, packet.I.y, packet.I.z, kept);
  packet.I.add(
    mul(mul(sheen.x, diffuse.x), albedo),
    mul(mul(sheen.y, diffuse.y), albedo),
    mul(mul(sheen.z, diffuse.z), albedo),
  );
  packet.diffuseWeight = mul(packet.diffuseWeight, kept);
}

function addClearcoat(packet: Packet): void {
  const F = mul(mix(splat(COAT_F0), ONE, schlickWeight(facing(packet.clearcoatN.dot(packet.V)))), packet.clearcoat);
  specularDominantDirection(packet.clearcoatN, packet.V, packet.clearcoatRoughness, mirrored);
  indirectRadiance(packet.clearcoatRoughness, mirrored);
  packet.I.set(mix(packet.I.x, mirrored.x, F), mix(packet.I.y, mirrored.y, F), mix(packet.I.z, mirrored.z, F));
  packet.clearcoatAttenuation = sub(ONE, F);
}
