import { Records, records } from "../math/arrays";

export enum Reflection {
  Unlit,
  Phong,
  Blinn,
}

@unmanaged
export class Material {
  color: v128;
  emissive: v128;
  ambient: v128;
  specular: v128;
  reflection: Reflection;
  shininess: f32;
  reflectivity: f32;
  transmission: f32;
  ior: f32;
  /** Without its own, a surface reflects ambient light in its colour. */
  hasAmbient: bool;
  cullsBackFaces: bool;
}

export let materials: Records<Material> = changetype<Records<Material>>(0);
export let materialCount = 0;

export function createMaterials(count: i32): void {
  materials = records<Material>(count);
  materialCount = count;
}

export function setMaterial(
  index: i32,
  reflection: Reflection,
  cullsBackFaces: bool,
  r: f32,
  g: f32,
  b: f32,
  a: f32,
): void {
  const material = materials[index];
  material.reflection = reflection;
  material.cullsBackFaces = cullsBackFaces;
  material.color = f32x4(r, g, b, a);
}

export function setEmissive(index: i32, r: f32, g: f32, b: f32): void {
  materials[index].emissive = f32x4(r, g, b, 0);
}

export function setAmbient(index: i32, r: f32, g: f32, b: f32): void {
  materials[index].ambient = f32x4(r, g, b, 0);
  materials[index].hasAmbient = true;
}

export function setSpecular(index: i32, r: f32, g: f32, b: f32, shininess: f32): void {
  materials[index].specular = f32x4(r, g, b, 0);
  materials[index].shininess = shininess;
}

export function setOptics(index: i32, reflectivity: f32, transmission: f32, ior: f32): void {
  materials[index].reflectivity = reflectivity;
  materials[index].transmission = transmission;
  materials[index].ior = ior;
}
