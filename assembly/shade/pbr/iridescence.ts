// KHR_materials_iridescence: a thin film whose Fresnel term replaces Schlick's. It is taken at the viewing angle, N·V,
// so it is found once for each point, whatever the number of lights.
import { and, gt, madd, mix, mul, ONE, splat, sub, times, ZERO } from "../../math/simd";
import { Vec3 } from "../../math/vec3";
import { Material } from "../../scene/material";
import { Layer, Parameter, Slot } from "../../scene/pbr";
import { Packet } from "../batch";
import { clampCosine, PI } from "./brdf";
import { sampleSlot } from "./sample-slot";
import { filmReflectance, setFilm } from "./thin-film";

const overMetal = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class Iridescence {
  Fx: v128;
  Fy: v128;
  Fz: v128;
  /** The largest channel of the dielectric's F. The rest of the light enters the surface. */
  dielectricMax: v128;
  factor: v128;
  /** In nanometres. */
  thickness: v128;

  /** The film's Fresnel term, mixed by `metallic` from those over the dielectric and over the metal. */
  @inline get F(): Vec3 {
    return changetype<Vec3>(this);
  }
}

/** @inline */
export function iridescenceOf(packet: Packet): Iridescence {
  return packet.layer<Iridescence>(Layer.Iridescence);
}

/** @inline */
export function hasIridescence(material: Material): bool {
  return material.pbr.scalar(Parameter.Iridescence) > 0;
}

export function readIridescence(material: Material, packet: Packet): void {
  const pbr = material.pbr;
  const film = iridescenceOf(packet);
  film.thickness = mix(
    splat(pbr.scalar(Parameter.IridescenceThicknessMinimum)),
    splat(pbr.scalar(Parameter.IridescenceThicknessMaximum)),
    sampleSlot(material, Slot.IridescenceThickness, packet) ? packet.texel.y : ONE,
  );
  const factor = sampleSlot(material, Slot.Iridescence, packet) ? packet.texel.x : ONE;
  // A film of no thickness is no film, though the fit would tint it.
  film.factor = and(times(factor, pbr.scalar(Parameter.Iridescence)), gt(film.thickness, ZERO));
}

/** Sets F, for the final normal. */
export function prepareIridescence(material: Material, packet: Packet): void {
  const film = iridescenceOf(packet);
  const F = film.F;
  setFilm(material.pbr.scalar(Parameter.IridescenceIor), film.thickness, clampCosine(packet.N.dot(packet.V)));
  filmReflectance(packet.F0, F);
  film.dielectricMax = F.maxComponent;
  if (material.pbr.scalar(Parameter.Metallic) === 0) return;
  filmReflectance(packet.color, overMetal);
  F.setMix(F, overMetal, packet.metallic);
}

/** Mixes the base's BRDF, in `f`, with the one that it has under the film. */
export function mixIridescenceBrdf(packet: Packet, diffuseWeight: v128, DV: v128, f: Vec3): void {
  const film = iridescenceOf(packet);
  const diffuse = times(mul(sub(ONE, film.dielectricMax), diffuseWeight), 1 / PI);
  f.set(
    mix(f.x, madd(packet.color.x, diffuse, mul(film.F.x, DV)), film.factor),
    mix(f.y, madd(packet.color.y, diffuse, mul(film.F.y, DV)), film.factor),
    mix(f.z, madd(packet.color.z, diffuse, mul(film.F.z, DV)), film.factor),
  );
}
