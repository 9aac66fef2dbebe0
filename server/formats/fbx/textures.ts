/** Texture objects: their images, embedded or beside the model, and how they are laid on. */

import { cached } from "../../parsing/cached.js";
import { quote } from "../../scene/errors.js";
import { multiply, rotation, scaling, translation } from "../../scene/matrix.js";
import type { Image, Matrix, Texture } from "../../scene/model.js";
import { times } from "../../scene/vector.js";
import type { TextureFinder } from "../texture-finder.js";
import type { Document, FbxObject } from "./document.js";
import { asText, child, childText, finite, type Value } from "./record.js";

export interface FileTexture {
  /** Undefined if its image is missing. */
  texture: Texture | undefined;
  /** The name of the uvs that it is laid on by. */
  uvSet: string;
}

const CLAMP = 1;
/** How far to look for an image behind layers and shader nodes. */
const MAX_DEPTH = 8;
/** FBX has v = 0 at the image's bottom. */
const FLIP_V = multiply(translation([0, 1, 0]), scaling([1, -1, 1]));
const SWAP_UV = multiply(rotation([0, 0, 90]), scaling([1, -1, 1]));

export class Textures {
  /** An image that several clips use is embedded in only one of them. */
  private readonly embedded = new Map<string, FbxObject>();
  private readonly sources = new Map<FbxObject, FbxObject | undefined>();
  private readonly known = new Map<FbxObject, FileTexture>();

  constructor(
    document: Document,
    private readonly finder: Pick<TextureFinder, "find" | "embedded">,
    private readonly warnings: string[],
  ) {
    for (const clip of document.ofType("Video").filter(hasContent)) {
      for (const name of fileNames(clip)) this.embedded.set(name, clip);
    }
  }

  /** Undefined for a texture with no image behind it, such as a procedural one. */
  read(object: FbxObject): FileTexture | undefined {
    const source = this.source(object, 0);
    return source && cached(this.known, source, () => this.fileTexture(source));
  }

  /** The texture itself if it names an image, or else the first behind it that does. */
  private source(object: FbxObject, depth: number): FbxObject | undefined {
    if (this.sources.has(object) || depth > MAX_DEPTH) return this.sources.get(object);
    this.sources.set(object, undefined);
    const clips = object.connected("Video");
    const hasImage = clips.some(hasContent) || [object, ...clips].some((each) => fileNames(each).length > 0);
    const inputs = hasImage ? [] : object.sources.map((source) => source.object).filter(isTexture);
    const found = hasImage ? [object] : inputs.flatMap((input) => this.source(input, depth + 1) ?? []);
    if (found.length > 1) this.warnings.push(`Only the first layer of the texture ${quote(object.name)} is drawn.`);
    if (found.length === 0 && depth === 0) {
      this.warnings.push(`The texture ${quote(object.name)} has no image, and is not drawn. Bake it to an image.`);
    }
    this.sources.set(object, found[0]);
    return found[0];
  }

  private fileTexture(object: FbxObject): FileTexture {
    const { properties } = object;
    const image = this.image(object);
    const wrap = (name: string) => (properties.number(name, 0) === CLAMP ? "clamp" : "repeat");
    return {
      texture: image && { image, wrapU: wrap("WrapModeU"), wrapV: wrap("WrapModeV"), transform: uvTransform(object) },
      uvSet: properties.text("UVSet"),
    };
  }

  private image(object: FbxObject): Image | undefined {
    const clips = object.connected("Video");
    const names = [...new Set([object, ...clips].flatMap(fileNames))];
    const clip = clips.find(hasContent) ?? names.map((name) => this.embedded.get(name)).find(Boolean);
    if (clip) return this.finder.embedded(clip, baseName(names[0] ?? clip.name), () => decodeContent(clip));
    return this.finder.find([...names, baseName(names[0])]);
  }
}

export function isTexture({ type }: FbxObject): boolean {
  return type === "Texture" || type === "LayeredTexture";
}

function fileNames({ record, properties }: FbxObject): string[] {
  const names = ["RelativeFilename", "FileName", "Filename"].map((key) => childText(record, key));
  // 3ds Max's OSL bitmaps keep the name among their parameters.
  for (const key of properties.names()) if (/\|filename$/i.test(key)) names.push(properties.text(key));
  // Maya writes the model's folder, or a dot, for a texture with no file.
  return names.filter((name) => /[^\\/.]$/.test(name));
}

function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

function content(clip: FbxObject): readonly Value[] {
  return child(clip.record, "Content")?.values ?? [];
}

function hasContent(clip: FbxObject): boolean {
  return content(clip).some((piece) => (typeof piece === "string" || piece instanceof Uint8Array) && piece.length > 0);
}

/** Text files hold it in pieces of base64, each with its own padding. */
function decodeContent(clip: FbxObject): Uint8Array {
  const pieces = content(clip).map((piece) =>
    piece instanceof Uint8Array ? piece : Buffer.from(asText(piece), "base64"),
  );
  return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
}

function uvTransform({ properties, record }: FbxObject): Texture["transform"] {
  const legacy = (name: string, fallback: number) =>
    [0, 1].map((at) => finite(child(record, name)?.values[at], fallback));
  const [u, v] = properties.own("Translation") ? properties.vector("Translation") : legacy("ModelUVTranslation", 0);
  const [width, height] = properties.own("Scaling") ? properties.vector("Scaling", 1) : legacy("ModelUVScaling", 1);
  const about = (name: string, matrix: Matrix): Matrix => {
    const pivot = properties.vector(name);
    return multiply(translation(pivot), multiply(matrix, translation(times(pivot, -1))));
  };
  const m = [
    FLIP_V,
    translation([u, v, 0]),
    about("TextureRotationPivot", rotation([0, 0, properties.vector("Rotation")[2]])),
    about("TextureScalingPivot", scaling([width || 1, height || 1, 1])),
    ...(properties.number("UVSwap", 0) ? [SWAP_UV] : []),
    FLIP_V,
  ].reduce(multiply);
  const transform = [m[0], m[1], m[4], m[5], m[12], m[13]].map((value) => value + 0);
  return transform.join() === "1,0,0,1,0,0" ? undefined : transform;
}
