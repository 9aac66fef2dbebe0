import { DEFAULT_MATERIAL, FALLBACK_COLOR } from "../../scene/materials.js";
import type { Material, Mesh, Texture, Vec3 } from "../../scene/model.js";
import { isBlack, isGrey } from "../classic-material.js";
import { type MapStatement, optionNumber } from "./maps.js";
import type { Values } from "./values.js";

const WHITE: Vec3 = [1, 1, 1];
const BLACK: Vec3 = [0, 0, 0];
const PBR_KEYS = ["pr", "pm", "ps", "pc", "map_pr", "map_pm"];
const MAX_SHININESS = 10_000;
const MAX_IOR = 10;

type TextureFor = (map: MapStatement | undefined, isOptional?: boolean) => Texture | undefined;

/** The material as it suits `mesh`: textures need uvs, and vertex colours are a colour of their own. */
export function toMaterial(values: Values, mesh: Mesh): Material {
  const texture: TextureFor = (map, isOptional) => (mesh.uvs ? values.texture(map, isOptional) : undefined);
  const [color, emissive, mask] = ["map_kd", "map_ke", "map_d"].map((key) => texture(values.map(key)));
  const normalMap = values.map("norm") ?? values.map("map_kn");
  const bumpMap = values.map("map_bump") ?? values.map("bump");
  const normal = texture(normalMap);
  // It may hold heights or normals. The renderer tells which by the pixels.
  const bump = normal ? undefined : texture(bumpMap, true);
  const relief = normal ? normalMap : bumpMap;
  // The colour map's alpha is used anyway, and must not count twice.
  const opacity = mask?.image === color?.image && (mask?.channel ?? "a") === "a" ? undefined : mask;
  warnOfUnreadColor(values);
  const glow = values.color("ke") ?? BLACK;
  const material: Material = {
    ...DEFAULT_MATERIAL,
    ...highlight(values),
    color: [...diffuse(values, Boolean(color), mesh), opacityOf(values)],
    emissive: emissive && isBlack(glow) ? WHITE : glow,
    ior: Math.max(1, values.number("ni", MAX_IOR) ?? DEFAULT_MATERIAL.ior),
    textures: {
      ...(color && { color }),
      ...(emissive && { emissive }),
      ...(opacity && { opacity }),
      ...(normal && { normal }),
      ...(bump && { bump }),
    },
    pbr: { ...DEFAULT_MATERIAL.pbr, normalScale: relief ? optionNumber(relief, "bm", 0, 1) : 1 },
  };
  return PBR_KEYS.some((key) => values.has(key)) ? withPbr(material, values, texture) : material;
}

/** Vertices that have no colour are white. */
export function isPainted({ colors }: Mesh): boolean {
  return colors?.some((value) => value !== 1) ?? false;
}

/** Where the colour comes from elsewhere, exporters write black or their default grey. Only a hue is a tint. */
function diffuse(values: Values, isTextured: boolean, mesh: Mesh): Vec3 {
  const color = values.color("kd");
  if (color && !isBlack(color)) return isGrey(color) && (isTextured || isPainted(mesh)) ? WHITE : color;
  if (isTextured || mesh.colors) return WHITE;
  return color && !values.has("map_kd") ? color : (FALLBACK_COLOR.slice(0, 3) as Vec3);
}

function warnOfUnreadColor(values: Values): void {
  if (values.map("map_ka")?.file && !values.map("map_kd")?.file) {
    values.advise("an ambient map (map_Ka) is left out. Name it as map_Kd to draw it.");
  }
}

/** Tr is 1 − d, but many exporters write "Tr 1" for opaque. */
function opacityOf(values: Values): number {
  const dissolve = values.number("d");
  if (dissolve === undefined) return 1 - (values.number("tr") ?? 0) || 1;
  return dissolve === 0 && values.has("map_d") ? 1 : dissolve;
}

/** Illumination models 0 and 1 have no highlight. An exponent below 1 would spread it over the whole surface. */
function highlight(values: Values): Pick<Material, "specular" | "shininess" | "highlight"> {
  const shininess = values.number("ns", MAX_SHININESS) ?? DEFAULT_MATERIAL.shininess;
  const isMatte = shininess < 1 || (values.number("illum", 2) ?? 2) < 2;
  return {
    specular: (!isMatte && values.color("ks")) || BLACK,
    shininess: Math.max(shininess, 1),
    highlight: "halfway",
  };
}

function withPbr(material: Material, values: Values, texture: TextureFor): Material {
  const [metal, rough] = ["map_pm", "map_pr"].map((key) => texture(values.map(key)));
  // One image for both, with no channels named, is packed as in glTF.
  const isPacked = metal && metal.image === rough?.image && !metal.channel && !rough.channel;
  const maps = isPacked
    ? { metallicRoughness: rough }
    : { ...(metal && { metallic: metal }), ...(rough && { roughness: rough }) };
  // A factor of 0 would hide its map.
  const metallic = metal ? values.number("pm") || 1 : (values.number("pm") ?? 0);
  const roughness = rough ? values.number("pr") || 1 : (values.number("pr") ?? material.pbr.roughness);
  const sheen = values.number("ps") ?? 0;
  const layers = { clearcoat: values.number("pc") ?? 0, clearcoatRoughness: values.number("pcr") ?? 0 };
  return {
    ...material,
    type: "pbr",
    textures: { ...material.textures, ...maps },
    pbr: {
      ...material.pbr,
      ...layers,
      metallic,
      roughness,
      sheenColor: [sheen, sheen, sheen],
      sheenRoughness: roughness,
    },
  };
}
