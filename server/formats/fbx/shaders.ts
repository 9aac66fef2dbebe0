/**
 * What a material says, whichever shader wrote it. Every material has Lambert's or Phong's properties. Physically based
 * shaders add their own under a vendor's prefix, as in "Maya|baseColor" or "3dsMax|Parameters|base_color". Their names
 * differ little once the prefix, case and underscores are gone, so one list of synonyms reads them all: Stingray PBS,
 * Arnold, Standard Surface, OpenPBR, and 3ds Max's Physical, PBR and glTF materials.
 */

import type { Pbr, TextureSlot, Vec3 } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import type { Classic } from "../classic-material.js";
import type { FbxObject, Properties } from "./document.js";
import { finite, type Value } from "./record.js";
import { isTexture } from "./textures.js";

export interface Shader {
  classic: Classic;
  /** What the shader states outright, in place of what `classic` implies. */
  pbr: Partial<Pbr>;
  maps: Map<TextureSlot, FbxObject>;
  /** Whether the opacity map is read from its alpha even if that is 1 throughout, as Blender reads it. */
  prefersAlpha?: boolean;
}

/** The properties that each slot's texture may be connected to, best first. */
const MAP_NAMES = Object.entries({
  color: "texcolormap basecolormap basecolor diffusecolor diffuse",
  opacity: "cutoutmap opacitymap alphamap opacity geometryopacity transparentcolor transparencyfactor",
  emissive: "texemissivemap emitcolormap emissioncolormap emissionmap emissioncolor emissivecolor emissivefactor",
  normal: "texnormalmap normmap normalmap",
  bump: "bumpmap normalcamera bump",
  occlusion: "texaomap aomap ambientocclusionmap",
  metallic: "texmetallicmap metalnessmap basemetalnessmap metalness basemetalness",
  roughness: "texroughnessmap roughnessmap specularroughnessmap specularroughness",
}).map(([slot, names]) => [slot as TextureSlot, names.split(" ")] as const);

/** From 2.80, Blender writes its principled shader into Phong's properties. */
const PRINCIPLED_BLENDER = /^Blender \(stable FBX IO\) - (2\.[89]|[3-9]|\d\d)/;
/** Glass is drawn by blending, which needs some opacity to show at all. */
const GLASS_OPACITY = 0.25;

export function readShader(material: FbxObject, creator: string): Shader {
  const { properties } = material;
  const vendor = new Parameters(properties);
  const connected = new Map<string, FbxObject>();
  for (const { object, property } of material.sources) {
    const name = plainName(property || "DiffuseColor");
    // Stingray and 3ds Max keep a texture connected while it is switched off.
    const isOff = vendor.number(name.startsWith("tex") ? `use${name.slice("tex".length)}` : `${name}on`) === 0;
    if (isTexture(object) && !isOff && !connected.has(name)) connected.set(name, object);
  }
  const shader: Shader = { classic: readClassic(properties), pbr: {}, maps: new Map() };
  if (vendor.color("basecolor")) readPhysical(vendor, shader);
  else if (PRINCIPLED_BLENDER.test(creator)) {
    shader.prefersAlpha = true;
    shader.pbr.roughness = unit(1 - Math.sqrt(Math.max(shader.classic.shininess ?? 0, 0)) / 10);
    shader.pbr.metallic = unit(properties.number("ReflectionFactor", 0));
    const [metal, rough] = [connected.get("reflectionfactor"), connected.get("shininessexponent")];
    if (metal) shader.maps.set("metallic", metal);
    if (rough) shader.maps.set("roughness", rough);
  }
  for (const [slot, names] of MAP_NAMES) {
    const map = names.map((name) => connected.get(name)).find(Boolean);
    if (map && !(slot === "roughness" && isGlossiness(vendor))) shader.maps.set(slot, map);
  }
  return shader;
}

/** The slot that a classic property's texture fills. */
export function slotOf(property: string): TextureSlot | undefined {
  return MAP_NAMES.find(([, names]) => names.includes(plainName(property)))?.[0];
}

function readClassic(properties: Properties): Classic {
  // The short names are older, and hold the colour times its factor.
  const color = (name: string): Vec3 | undefined => {
    if (properties.own(name) && !properties.own(`${name}Color`)) return properties.vector(name);
    if (!properties.get(`${name}Color`)) return undefined;
    return times(properties.vector(`${name}Color`), properties.number(`${name}Factor`, 1));
  };
  const exponent = properties.own("ShininessExponent") ?? properties.own("Shininess");
  return {
    diffuse: color("Diffuse"),
    specular: color("Specular"),
    emissive: color("Emissive"),
    shininess: finite(exponent?.[0], properties.number("ShininessExponent", 20)),
    opacity: readOpacity(properties),
  };
}

/**
 * Transparency is a colour times a factor. Maya sets the colour, and 3ds Max the factor. Others write white and 1 for
 * an opaque surface, or leave the colour black. `Opacity`, where it is written, settles the matter.
 */
function readOpacity(properties: Properties): number {
  if (properties.own("Opacity")) return properties.number("Opacity", 1);
  const factor = properties.number("TransparencyFactor", 0);
  const level = mean(properties.vector("TransparentColor"));
  const transparency = factor < 1 ? factor * (level || 1) : level;
  return transparency < 1 ? 1 - transparency : 1;
}

function readPhysical(vendor: Parameters, { classic, pbr }: Shader): void {
  classic.diffuse = times(vendor.color("basecolor") ?? [1, 1, 1], vendor.number("base", "baseweight") ?? 1);
  const glow = vendor.color("emissive", "emissioncolor", "emitcolor") ?? [0, 0, 0];
  classic.emissive = times(
    glow,
    unit(vendor.number("emissiveintensity", "emission", "emissionweight", "emissionluminance") ?? 1),
  );
  // 3ds Max's glTF material keeps the values of the extensions that are switched off.
  const weight = (toggle: string, ...names: string[]): number =>
    vendor.number(toggle) === 0 ? 0 : unit(vendor.number(...names) ?? 0);
  const transmission = weight("enabletransmission", "transmission", "transmissionweight", "transparency");
  classic.isUnlit = vendor.number("unlit") === 1;
  const opacity = vendor.color("opacity", "geometryopacity");
  classic.opacity = (opacity ? mean(opacity) : 1) * (1 - (1 - GLASS_OPACITY) * transmission);
  const roughness = unit(vendor.number("specularroughness", "roughness", "glossiness") ?? 0.5);
  pbr.roughness = isGlossiness(vendor) ? 1 - roughness : roughness;
  pbr.metallic = unit(vendor.number("metallic", "metalness", "basemetalness") ?? 0);
  pbr.clearcoat = weight("enableclearcoat", "coat", "coating", "coatweight", "clearcoat");
  pbr.clearcoatRoughness = unit(vendor.number("coatroughness", "clearcoatroughness") ?? 0);
}

/** 3ds Max can turn the roughness round. Its `useGlossiness` is 1 for that, and 2 for roughness. */
function isGlossiness(vendor: Parameters): boolean {
  return vendor.number("roughnessinv", "useglossiness") === 1;
}

/** The properties that have a vendor's prefix, by their plain names. Each method takes synonyms. */
class Parameters {
  private readonly values = new Map<string, readonly Value[]>();

  constructor(properties: Properties) {
    for (const name of properties.names()) {
      const values = name.includes("|") ? properties.own(name) : undefined;
      if (typeof values?.[0] === "number") this.values.set(plainName(name), values);
    }
  }

  number(...names: string[]): number | undefined {
    return this.color(...names)?.[0];
  }

  /** A single number is a grey. */
  color(...names: string[]): Vec3 | undefined {
    const values = names.map((name) => this.values.get(name)).find(Boolean);
    if (!values) return undefined;
    const red = finite(values[0], 0);
    return [red, finite(values[1], red), finite(values[2], red)];
  }
}

function plainName(property: string): string {
  const last = property.slice(property.lastIndexOf("|") + 1);
  return last.toLowerCase().replace(/_|\.shader$/g, "");
}

function mean([red, green, blue]: Vec3): number {
  return (red + green + blue) / 3;
}

function unit(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}
