// AssemblyScript: opens the path tracer's Sobol points and its BSDF to a test. Results are rows of floats.
import { create, resetArena } from "../../../assembly/math/arena";
import { Vectors, values } from "../../../assembly/math/arrays";
import { withW, xOf } from "../../../assembly/math/lanes";
import { ONE, splat } from "../../../assembly/math/simd";
import { Vec3 } from "../../../assembly/math/vec3";
import { normalize } from "../../../assembly/math/vector";
import { Bsdf } from "../../../assembly/pathtrace/bsdf";
import { Path, Quad } from "../../../assembly/pathtrace/path";
import { prepareSobol, SobolPoint, seedPath } from "../../../assembly/pathtrace/sobol";
import { createMaterials, materials, Reflection, setMaterial } from "../../../assembly/scene/material";
import { Parameter } from "../../../assembly/scene/pbr";
import { createBatch, Packet } from "../../../assembly/shade/batch";
import { anisotropyOf } from "../../../assembly/shade/pbr/anisotropy";
import { clearcoatOf } from "../../../assembly/shade/pbr/clearcoat";
import { diffuseTransmissionOf } from "../../../assembly/shade/pbr/diffuse-transmission";

let packet = changetype<Packet>(0);
let bsdf = changetype<Bsdf>(0);
let value = changetype<Vec3>(0);
let result = changetype<Vectors>(0);

/** The four numbers of each sample of a pixel. */
export function sobolPoints(x: i32, y: i32, samples: i32, decision: i32): usize {
  resetArena();
  prepareSobol();
  const path = create<Path>();
  const quad = create<Quad>();
  quad.a = path;
  quad.b = path;
  quad.c = path;
  quad.d = path;
  const point = create<SobolPoint>();
  const points = values<v128>(samples);
  for (let sample = 0; sample < samples; sample++) {
    seedPath(path, x, y, sample, samples);
    point.draw(quad, decision);
    points[sample] = f32x4(xOf(point.x), xOf(point.y), xOf(point.z), xOf(point.w));
  }
  return points.address;
}

/** A grey surface with the normal +y, seen from an angle in the plane z = 0. */
export function setSurface(NoV: f32, metallic: f32, roughness: f32, anisotropy: f32, coat: f32, behind: f32): void {
  resetArena();
  createMaterials(1);
  setMaterial(0, Reflection.Pbr, false, 1, 1, 1, 1);
  const pbr = materials[0].pbr;
  pbr.set(Parameter.Anisotropy, splat(anisotropy));
  pbr.set(Parameter.Clearcoat, splat(coat));
  pbr.set(Parameter.DiffuseTransmission, splat(behind));
  packet = createBatch().first;
  packet.N.splat(f32x4(0, 1, 0, 0));
  packet.V.splat(f32x4(sqrt<f32>(1 - NoV * NoV), NoV, 0, 0));
  packet.color.splat(splat(0.5));
  packet.F0.splat(splat(0.04));
  packet.F90 = ONE;
  packet.metallic = splat(metallic);
  packet.roughness = splat(roughness);
  anisotropyOf(packet).T.splat(f32x4(0.6, 0, 0.8, 0));
  anisotropyOf(packet).strength = splat(anisotropy);
  clearcoatOf(packet).N.splat(normalize(f32x4(0.1, 1, 0.2, 0)));
  clearcoatOf(packet).factor = splat(coat);
  clearcoatOf(packet).roughness = splat(0.4);
  diffuseTransmissionOf(packet).color.splat(ONE);
  diffuseTransmissionOf(packet).factor = splat(behind);
  bsdf = create<Bsdf>();
  value = create<Vec3>();
  result = values<v128>(1);
  bsdf.prepare(materials[0], packet);
}

/** L, and its weight. */
export function sample(u1: f32, u2: f32, uLobe: f32): usize {
  bsdf.sample(splat(u1), splat(u2), splat(uLobe), value);
  result[0] = withW(packet.L.lane(0), xOf(value.x));
  return result.address;
}

/** The density of L, and f · |N·L|. */
export function evaluate(x: f32, y: f32, z: f32): usize {
  packet.L.splat(f32x4(x, y, z, 0));
  const pdf = bsdf.evaluate(value);
  result[0] = f32x4(xOf(pdf), xOf(value.x), 0, 0);
  return result.address;
}
