// How a packet's four points scatter light. The values are those of the other engines' BRDF. This file adds a way to
// draw directions: it picks a lobe by a guess at its albedo, and divides by the density of all the lobes together. So
// a poor guess, or a term with no lobe of its own, such as sheen, adds noise but no bias.
//
//   u  0 ├─ diffuse ─┼─ behind ─┼─ specular ─┼─ coat ─┼─ mirror ─┼─ glass ─┤ 1
//        └──── smooth in L, and evaluated ────────────┴── only drawn ──────┘
import { DELTA_PDF, mergeVectors } from "../lights/light-sample";
import { splatX, splatY, splatZ } from "../math/lanes";
import { power } from "../math/power";
import {
  add,
  and,
  andNot,
  anyTrue,
  div,
  ge,
  gt,
  lt,
  madd,
  max,
  min,
  mix,
  mul,
  neg,
  ONE,
  or,
  rsqrt,
  saturate,
  select,
  splat,
  sub,
  times,
  ZERO,
} from "../math/simd";
import { Vec3 } from "../math/vec3";
import { Material, Reflection } from "../scene/material";
import { Packet } from "../shade/batch";
import { anisotropyOf } from "../shade/pbr/anisotropy";
import { clampCosine, PI, schlickWeight, square } from "../shade/pbr/brdf";
import { clearcoatAttenuation, clearcoatOf, hasClearcoat } from "../shade/pbr/clearcoat";
import { diffuseTransmissionOf } from "../shade/pbr/diffuse-transmission";
import { evaluateBrdf } from "../shade/pbr/direct";
import {
  anisotropicReflectionPdf,
  cosinePdf,
  FRAME_BYTES,
  Frame,
  reflectIn,
  reflectionPdf,
  sampleCosine,
  sampleVisibleNormal,
} from "../shade/pbr/directions";
import { hasIridescence, iridescenceOf } from "../shade/pbr/iridescence";
import { hasLayers, weighLayers } from "../shade/pbr/layers";
import { hasSheen } from "../shade/pbr/sheen";
import { highlightCosine } from "../shade/phong";
import { MAX_CLEAR_ROUGHNESS } from "./pane";

/** A faint reflection often shows something bright, so it is drawn as if its albedo were this much higher. */
const REFLECTION_BOOST: f32 = 0.08;
/** Guesses at the albedo of layers that have no lobe of their own. */
const SHEEN_ALBEDO: f32 = 0.3;
const IRIDESCENCE_ALBEDO: f32 = 0.15;

const frame = changetype<Frame>(memory.data(FRAME_BYTES, 16));
const coatFrame = changetype<Frame>(memory.data(FRAME_BYTES, 16));
const direction = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class Bsdf {
  /** The chance of each lobe. */
  diffuse: v128;
  behind: v128;
  specular: v128;
  coat: v128;
  mirror: v128;
  glass: v128;
  /** The specular lobe's roughness along the frame's tangents. */
  alphaT: v128;
  alphaB: v128;
  /** Masks of the lanes that `sample` sent to these lobes. */
  isBehind: v128;
  isGlass: v128;
  material: Material;
  isLayered: bool;
  packet: Packet;

  /** Needs the packet's colour, N, V and `pbr` inputs. */
  prepare(material: Material, packet: Packet): void {
    this.material = material;
    this.packet = packet;
    this.behind = ZERO;
    this.coat = ZERO;
    frame.setAbout(packet.N);
    if (material.reflection === Reflection.Pbr) this.guessPbrAlbedos(material, packet);
    else this.guessPhongAlbedos(material, packet);
    const evaluated = add(add(this.diffuse, this.behind), add(this.specular, this.coat));
    const total = add(evaluated, add(this.mirror, this.glass));
    const scale = and(gt(total, splat(1e-20)), div(ONE, total));
    this.diffuse = mul(this.diffuse, scale);
    this.behind = mul(this.behind, scale);
    this.specular = mul(this.specular, scale);
    this.coat = mul(this.coat, scale);
    this.mirror = mul(this.mirror, scale);
    this.glass = mul(this.glass, scale);
  }

  @inline private guessPhongAlbedos(material: Material, packet: Packet): void {
    this.diffuse = times(packet.color.maxComponent, 1 - material.transmission);
    this.specular = ZERO;
    this.mirror = splat(material.reflectivity);
    this.glass = splat(material.transmission);
  }

  @inline private guessPbrAlbedos(material: Material, packet: Packet): void {
    const dielectric = sub(ONE, packet.metallic);
    packet.diffuseWeight = mul(dielectric, sub(ONE, packet.transmission));
    this.isLayered = hasLayers(material);
    if (this.isLayered) weighLayers(material, packet);
    this.alphaB = square(packet.roughness);
    this.alphaT = this.alphaB;
    if (material.isAnisotropic) this.alignFrame(packet);

    const color = packet.color.maxComponent;
    const grazing = mul(schlickWeight(clampCosine(packet.N.dot(packet.V))), madd(packet.roughness, splat(-0.9), ONE));
    const F = mix(packet.F0.maxComponent, packet.F90, grazing);
    const entering = max(splat(0.05), sub(ONE, F));
    this.specular = mix(
      madd(packet.F90, splat(REFLECTION_BOOST), F),
      mix(color, ONE, add(grazing, splat(0.01))),
      packet.metallic,
    );
    this.diffuse = mul(mul(color, packet.diffuseWeight), entering);
    this.mirror = ZERO;
    this.glass = mul(mul(color, entering), mul(dielectric, packet.transmission));
    if (material.transmitsDiffusely) {
      const layer = diffuseTransmissionOf(packet);
      this.diffuse = mul(this.diffuse, sub(ONE, layer.factor));
      this.behind = mul(mul(layer.color.maxComponent, layer.factor), mul(packet.diffuseWeight, entering));
    }
    if (hasIridescence(material)) this.specular = add(this.specular, splat(IRIDESCENCE_ALBEDO));
    if (hasSheen(material)) this.diffuse = add(this.diffuse, splat(SHEEN_ALBEDO));
    if (hasClearcoat(material)) {
      const coat = clearcoatOf(packet);
      this.coat = madd(coat.factor, splat(REFLECTION_BOOST), sub(ONE, coat.attenuation));
      coatFrame.setAbout(coat.N);
    }
  }

  /** Turns the frame to the anisotropy's direction, where the mesh gives one. */
  private alignFrame(packet: Packet): void {
    const anisotropy = anisotropyOf(packet);
    const hasDirection = gt(anisotropy.T.dot(anisotropy.T), splat(0.5));
    mergeVectors(hasDirection, anisotropy.T, frame.T);
    frame.B.setCross(packet.N, frame.T);
    this.alphaT = select(hasDirection, anisotropy.alphaT, this.alphaB);
  }

  /** Sets `out` to f · |N·L| for the packet's L, and gives the density with which `sample` draws that L. */
  evaluate(out: Vec3): v128 {
    const material = this.material;
    const packet = this.packet;
    const NoL = packet.N.dot(packet.L);
    let pdf = mul(this.diffuse, cosinePdf(NoL));
    if (material.reflection !== Reflection.Pbr) {
      out.setScaled(packet.color.x, packet.color.y, packet.color.z, times(cosinePdf(NoL), 1 - material.transmission));
      return pdf;
    }
    if (!evaluateBrdf(material, packet, out, this.isLayered)) out.splat(ZERO);
    if (material.transmitsDiffusely) pdf = madd(this.behind, cosinePdf(neg(NoL)), pdf);
    if (!anyTrue(or(this.specular, this.coat))) return pdf;

    const invLengthH = rsqrt(max(splat(1e-12), madd(packet.L.dot(packet.V), splat(2), splat(2))));
    if (material.isAnisotropic) {
      direction.setScaled(
        add(packet.L.x, packet.V.x),
        add(packet.L.y, packet.V.y),
        add(packet.L.z, packet.V.z),
        invLengthH,
      );
      pdf = madd(this.specular, anisotropicReflectionPdf(frame, packet.V, direction, this.alphaT, this.alphaB), pdf);
    } else {
      pdf = madd(this.specular, lobePdf(packet.N, packet, invLengthH, packet.roughness), pdf);
    }
    if (!hasClearcoat(material)) return pdf;
    return madd(this.coat, lobePdf(clearcoatOf(packet).N, packet, invLengthH, clearcoatOf(packet).roughness), pdf);
  }

  /** Adds Phong's highlight to f · N·L in the lanes of `mask`. It is no part of the BSDF: only punctual lights have it. */
  addPhongHighlight(mask: v128, fCos: Vec3): void {
    const material = this.material;
    const packet = this.packet;
    const NoL = packet.N.dot(packet.L);
    const S = min(ONE, highlightCosine(packet.N, packet.L, packet.V, NoL, material.reflection === Reflection.Blinn));
    const lobe = material.shininess > 0 ? and(gt(S, ZERO), power(S, splat(material.shininess))) : ONE;
    const highlight = and(and(mask, gt(NoL, ZERO)), times(lobe, (1 - material.transmission) / PI));
    const specular = material.specular;
    fCos.add(mul(splatX(specular), highlight), mul(splatY(specular), highlight), mul(splatZ(specular), highlight));
  }

  /**
   * Draws the packet's L, sets `weight` to f · |N·L| over its density, and gives that density. In the lanes of
   * `isGlass`, L is a microfacet's normal instead, and `weight` is the light that enters it: see `crossGlass`.
   */
  sample(u1: v128, u2: v128, uLobe: v128, weight: Vec3): v128 {
    const packet = this.packet;
    const L = packet.L;
    const pastBehind = add(this.diffuse, this.behind);
    const pastSpecular = add(pastBehind, this.specular);
    const pastCoat = add(pastSpecular, this.coat);
    this.isBehind = and(ge(uLobe, this.diffuse), lt(uLobe, pastBehind));
    this.isGlass = and(ge(uLobe, add(pastCoat, this.mirror)), gt(this.glass, ZERO));
    const isSpecular = and(ge(uLobe, pastBehind), lt(uLobe, pastSpecular));
    const isCoat = and(ge(uLobe, pastSpecular), lt(uLobe, pastCoat));
    const isMirror = andNot(and(ge(uLobe, pastCoat), gt(this.mirror, ZERO)), this.isGlass);

    sampleCosine(frame, u1, u2, L);
    if (anyTrue(this.isBehind)) {
      direction.set(neg(L.x), neg(L.y), neg(L.z));
      mergeVectors(this.isBehind, direction, L);
    }
    if (anyTrue(isSpecular)) {
      sampleVisibleNormal(frame, packet.V, this.alphaT, this.alphaB, u1, u2, direction);
      this.reflectLanes(isSpecular);
    }
    if (anyTrue(isCoat)) {
      const alpha = square(clearcoatOf(packet).roughness);
      sampleVisibleNormal(coatFrame, packet.V, alpha, alpha, u1, u2, direction);
      this.reflectLanes(isCoat);
    }
    const pdf = this.evaluate(weight);
    weight.setScaled(weight.x, weight.y, weight.z, and(gt(pdf, ZERO), div(ONE, pdf)));

    if (anyTrue(isMirror)) {
      direction.copy(packet.N);
      this.reflectLanes(isMirror);
      const share = div(splat(this.material.reflectivity), this.mirror);
      direction.set(share, share, share);
      mergeVectors(isMirror, direction, weight);
    }
    if (anyTrue(this.isGlass)) this.sampleGlass(u1, u2, weight);
    return select(or(isMirror, this.isGlass), splat(DELTA_PDF), pdf);
  }

  /** Sets L to V's reflection in `direction`. */
  @inline private reflectLanes(mask: v128): void {
    reflectIn(this.packet.V, direction);
    mergeVectors(mask, direction, this.packet.L);
  }

  private sampleGlass(u1: v128, u2: v128, weight: Vec3): void {
    const material = this.material;
    const packet = this.packet;
    mergeVectors(this.isGlass, packet.N, packet.L);
    if (material.reflection !== Reflection.Pbr) {
      const share = div(splat(material.transmission), this.glass);
      direction.set(share, share, share);
    } else {
      const isFrosted = and(this.isGlass, gt(packet.roughness, splat(MAX_CLEAR_ROUGHNESS)));
      if (anyTrue(isFrosted)) {
        sampleVisibleNormal(frame, packet.V, this.alphaT, this.alphaB, u1, u2, direction);
        mergeVectors(isFrosted, direction, packet.L);
      }
      let F = mix(packet.F0.maxComponent, packet.F90, schlickWeight(saturate(packet.L.dot(packet.V))));
      if (hasIridescence(material)) F = mix(F, iridescenceOf(packet).dielectricMax, iridescenceOf(packet).factor);
      let entering = mul(mul(sub(ONE, F), packet.transmission), sub(ONE, packet.metallic));
      if (hasClearcoat(material)) entering = mul(entering, clearcoatAttenuation(packet));
      direction.setScaled(packet.color.x, packet.color.y, packet.color.z, div(entering, this.glass));
    }
    mergeVectors(this.isGlass, direction, weight);
  }
}

/** The density of the packet's L in an isotropic GGX lobe about N. @inline */
function lobePdf(N: Vec3, packet: Packet, invLengthH: v128, roughness: v128): v128 {
  const NoV = N.dot(packet.V);
  const NoH = saturate(mul(add(N.dot(packet.L), NoV), invLengthH));
  return reflectionPdf(NoH, clampCosine(NoV), square(square(roughness)));
}
