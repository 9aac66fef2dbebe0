import { DEFAULT_MATERIAL, PLEASANT_COLOR } from "../../scene/materials.js";
import type { Material, Mesh, Texture, Vec3 } from "../../scene/model.js";
import { type MapStatement, optionNumber } from "./maps.js";
import type { Values } from "./values.js";

const WHITE: Vec3 = [1, 1, 1];
const BLACK: Vec3 = [0, 0, 0];
const PBR_KEYS = ["pr", "pm", "ps", "pc", "map_pr", "map_pm"];
const MAX_SHININESS = 10_000;
const MAX_IOR = 10;

/** The material as it suits `mesh`: textures need uvs, and vertex colours are a colour of their own. */
export function toMaterial(values: Values, mesh: Mesh): Material {
  const texture = (map: MapStatement | undefined): Texture | undefined => (mesh.uvs ? values.texture(map) : undefined);
  const [color, emissive, mask] = ["map_kd", "map_ke", "map_d"].map((key) => texture(values.map(key)));
  const bump = normalMap(values);
  const normal = texture(bump);
  // The colour map's alpha is used anyway, and must not count twice.
  const opacity = mask?.image === color?.image ? undefined : mask;
  const glow = values.color("ke") ?? BLACK;
  const material: Material = {
    ...DEFAULT_MATERIAL,
    ...highlight(values),
    color: [...diffuse(values, Boolean(color ?? mesh.colors)), opacityOf(values)],
    emissive: emissive && isBlack(glow) ? WHITE : glow,
    ior: Math.max(1, values.number("ni", MAX_IOR) ?? DEFAULT_MATERIAL.ior),
    textures: {
      ...(color && { color }),
      ...(emissive && { emissive }),
      ...(opacity && { opacity }),
      ...(normal && { normal }),
    },
    pbr: { ...DEFAULT_MATERIAL.pbr, normalScale: bump ? optionNumber(bump, "bm", 0, 1) : 1 },
  };
  return PBR_KEYS.some((key) => values.has(key)) ? withPbr(material, values, texture(values.map("map_pr"))) : material;
}

/** Exporters write a black Kd where the colour comes from elsewhere. */
function diffuse(values: Values, isColored: boolean): Vec3 {
  const color = values.color("kd");
  if (color && !isBlack(color)) return color;
  if (isColored) return WHITE;
  return color && !values.has("map_kd") ? color : (PLEASANT_COLOR.slice(0, 3) as Vec3);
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

/** A bump map holds heights, but Blender and others put normal maps there, which their names give away. */
function normalMap(values: Values): MapStatement | undefined {
  const bump = values.map("map_bump") ?? values.map("bump");
  const isNormals = bump && /normal|[-_ ](nor|nrm|norm|n|ddn)[-_.]/i.test(bump.file);
  return values.map("norm") ?? values.map("map_kn") ?? (isNormals ? bump : undefined);
}

/** One image holds roughness and metalness, so a grey roughness map serves only where nothing is metal. */
function withPbr(material: Material, values: Values, roughnessMap: Texture | undefined): Material {
  const metalFile = values.map("map_pm")?.file;
  const isPacked = roughnessMap !== undefined && metalFile === values.map("map_pr")?.file;
  const metallic = values.number("pm") ?? (isPacked ? 1 : 0);
  const map = isPacked || metallic === 0 ? roughnessMap : undefined;
  if (map !== roughnessMap || (metalFile && !isPacked)) {
    values.warn("a map_Pm, or a metal's map_Pr, is left out. They are read only when both name one image.");
  }
  const roughness = values.number("pr") ?? (map ? 1 : material.pbr.roughness);
  const sheen = values.number("ps") ?? 0;
  const layers = { clearcoat: values.number("pc") ?? 0, clearcoatRoughness: values.number("pcr") ?? 0 };
  return {
    ...material,
    type: "pbr",
    textures: { ...material.textures, ...(map && { metallicRoughness: map }) },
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

function isBlack(color: Vec3): boolean {
  return color.every((channel) => channel === 0);
}
