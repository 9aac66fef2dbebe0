/** What feeds the inputs of a material's surface shader: values, textures and primvars. */

import { quote } from "../../../scene/errors.js";
import { sinCos } from "../../../scene/matrix.js";
import type { Channel, Rgba, Wrap } from "../../../scene/model.js";
import type { Asset } from "../assets.js";
import type { Prim } from "../compose/prim.js";
import type { Reading } from "../reading.js";
import {
  inputNumbers,
  inputText,
  isOutput,
  MAX_CONNECTIONS,
  numbersAt,
  type Port,
  shaderId,
  sourceOf,
} from "./network.js";

export interface TextureNode {
  file: string;
  /** The layer that `file` is relative to. */
  layer: Asset;
  /** Without it, red, green and blue. */
  channel?: Channel;
  scale: Rgba;
  bias: Rgba;
  /** Undefined if the file leaves it to the reader. */
  isSrgb?: boolean;
  wrapU?: Wrap;
  wrapV?: Wrap;
  /** Empty for the mesh's usual set. */
  uvSet: string;
  /** As `Texture.transform`, but with v running up. */
  transform?: number[];
}

export interface Input {
  /** With a texture or a primvar, what stands in if that is missing. */
  value?: number[];
  texture?: TextureNode;
  primvar?: string;
}

// biome-ignore format: a list of words
const PREVIEW_INPUTS = [
  "diffuseColor", "emissiveColor", "useSpecularWorkflow", "specularColor", "metallic", "roughness", "clearcoat",
  "clearcoatRoughness", "opacity", "opacityThreshold", "ior", "normal", "occlusion",
] as const;

export type InputName = (typeof PREVIEW_INPUTS)[number];
/** By the names of UsdPreviewSurface. */
export type Inputs = Partial<Record<InputName, Input>>;

/** For each surface shader that is read, its names for the inputs. */
const SURFACES: [id: RegExp, names: Partial<Record<InputName, string>>][] = [
  [/^UsdPreviewSurface/, Object.fromEntries(PREVIEW_INPUTS.map((name) => [name, name]))],
  [
    /^standard_surface/,
    {
      diffuseColor: "base_color",
      metallic: "metalness",
      roughness: "specular_roughness",
      clearcoat: "coat",
      opacity: "opacity",
      normal: "normal",
    },
  ],
  [
    /^open_pbr_surface/,
    {
      diffuseColor: "base_color",
      metallic: "base_metalness",
      roughness: "specular_roughness",
      clearcoat: "coat_weight",
      opacity: "geometry_opacity",
      normal: "geometry_normal",
    },
  ],
];

const TEXTURE = /^(UsdUVTexture|image_|tiledimage_)/;
const PRIMVAR_READER = /^(UsdPrimvarReader|geompropvalue_)/;
/** MaterialX nodes that leave a texture's meaning as it is. */
const PASSES_THROUGH = /^(normalmap|convert_)/;
const WRAPS = new Map<unknown, Wrap>(Object.entries({ clamp: "clamp", black: "clamp", mirror: "mirror" } as const));

/** Undefined, with a warning, if the material has no surface shader that is read. */
export function readInputs(material: Prim, reading: Reading): Inputs | undefined {
  const outputs = material.names("attributes", "outputs:").filter((name) => name.endsWith(":surface"));
  const shaders = ["outputs:surface", ...outputs].flatMap((name) => sourceOf(material, name)?.prim ?? []);
  // Some exporters leave the material's output unconnected.
  if (shaders.length === 0) shaders.push(...material.children());
  for (const [id, names] of SURFACES) {
    const shader = shaders.find((each) => id.test(shaderId(each)));
    if (!shader) continue;
    const read = (name: string): Input | undefined => readInput(shader, name, reading);
    return Object.fromEntries(Object.entries(names).map(([input, name]) => [input, read(name)]));
  }
  const warning = `Materials with no UsdPreviewSurface are drawn plain, such as ${quote(material.path)}.`;
  reading.warnOnce("surface", warning);
  return undefined;
}

function readInput(shader: Prim, name: string, reading: Reading): Input | undefined {
  let port = sourceOf(shader, `inputs:${name}`);
  for (let step = 0; step < MAX_CONNECTIONS && port && isOutput(port); step++) {
    if (!PASSES_THROUGH.test(shaderId(port.prim))) break;
    port = sourceOf(port.prim, "inputs:in");
  }
  if (!port) return undefined;
  if (!isOutput(port)) return { value: numbersAt(port) };
  const node = port.prim;
  const id = shaderId(node);
  const own = numbersAt({ prim: shader, name: `inputs:${name}` });
  const fallback = inputNumbers(node, "fallback");
  if (PRIMVAR_READER.test(id)) return { primvar: primvarName(node), value: fallback ?? own };
  if (id.startsWith("constant_")) return { value: inputNumbers(node, "value") };
  if (TEXTURE.test(id)) {
    const channel = /^outputs:([rgba])$/.exec(port.name)?.[1] as Channel | undefined;
    const value = channel && fallback?.length === 4 ? [fallback["rgba".indexOf(channel)]] : fallback;
    return { texture: readTexture(node, channel), value: value ?? own };
  }
  reading.warnOnce(`node ${id}`, `Shaders of the kind ${quote(id)} are left out, such as ${quote(node.path)}.`);
  return { value: own };
}

function primvarName(reader: Prim): string {
  return inputText(reader, "varname") ?? inputText(reader, "geomprop") ?? "";
}

function readTexture(node: Prim, channel: Channel | undefined): TextureNode | undefined {
  const port = sourceOf(node, "inputs:file");
  const file = port?.prim.text(port.name);
  const layer = port?.prim.layerOf(port.name);
  if (!file || !layer) return undefined;
  const four = (input: string, otherwise: number): Rgba => {
    const given = inputNumbers(node, input) ?? [];
    return [0, 1, 2, 3].map((at) => given[given.length === 1 ? 0 : at] ?? otherwise) as Rgba;
  };
  const space = inputText(node, "sourceColorSpace")?.toLowerCase();
  return {
    file,
    layer,
    channel,
    scale: four("scale", 1),
    bias: four("bias", 0),
    isSrgb: space === "srgb" || space === "raw" ? space === "srgb" : undefined,
    wrapU: WRAPS.get(inputText(node, "wrapS") ?? inputText(node, "uaddressmode")),
    wrapV: WRAPS.get(inputText(node, "wrapT") ?? inputText(node, "vaddressmode")),
    ...readCoordinates(node),
  };
}

function readCoordinates(texture: Prim): Pick<TextureNode, "uvSet" | "transform"> {
  const tiling = inputNumbers(texture, "uvtiling");
  let transform = tiling && [tiling[0], 0, 0, tiling[1] ?? 1, 0, 0];
  let port: Port | undefined = sourceOf(texture, "inputs:st") ?? sourceOf(texture, "inputs:texcoord");
  for (let step = 0; step < MAX_CONNECTIONS && port && shaderId(port.prim) === "UsdTransform2d"; step++) {
    transform = product(transform ?? [1, 0, 0, 1, 0, 0], readTransform(port.prim));
    port = isOutput(port) ? sourceOf(port.prim, "inputs:in") : undefined;
  }
  return { uvSet: port && isOutput(port) ? primvarName(port.prim) : "", transform };
}

/** Scales, turns anticlockwise, then moves. */
function readTransform(node: Prim): number[] {
  const [x = 1, y = x] = inputNumbers(node, "scale") ?? [];
  const [u = 0, v = 0] = inputNumbers(node, "translation") ?? [];
  const [sin, cos] = sinCos(inputNumbers(node, "rotation")?.[0] ?? 0);
  return [cos * x, sin * x, -sin * y, cos * y, u, v];
}

/** Applies `inner` first. */
function product([a, b, c, d, e, f]: number[], inner: number[]): number[] {
  const turn = (u: number, v: number): number[] => [a * u + c * v, b * u + d * v];
  const [u, v] = turn(inner[4], inner[5]);
  return [...turn(inner[0], inner[1]), ...turn(inner[2], inner[3]), u + e, v + f];
}
