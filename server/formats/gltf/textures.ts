import { cached } from "../../parsing/cached.js";
import { missingTexture } from "../../parsing/problems.js";
import type { Image, Texture, Wrap } from "../../scene/model.js";
import { lookUp } from "./schema.js";
import type { TextureReference, TextureTransform } from "./schema-textures.js";
import type { Source } from "./source.js";
import { decodeDataUri, isDataUri } from "./uris.js";

const NEAREST = 9728;
/** The four filters that use mipmaps are all drawn as trilinear. */
const MIN_FILTERS: Record<number, Texture["minFilter"]> = { [NEAREST]: "nearest", 9729: "linear" };
const WRAPS: Record<number, Wrap | undefined> = { 33071: "clamp", 33648: "mirror" };

/** Finds the images of textures, and leaves them encoded. */
export class Textures {
  private readonly byIndex = new Map<number, Image | undefined>();
  /** By file name or buffer view, which several of a file's images may share. */
  private readonly byPlace = new Map<string | number, Image>();

  constructor(private readonly source: Source) {}

  /** Undefined, with a warning, if its image is missing. */
  read({ index, extensions }: TextureReference): Texture | undefined {
    const image = this.imageOf(index);
    if (!image) return undefined;
    const { gltf, faults } = this.source;
    const { sampler } = gltf.textures[index];
    const hasSampler =
      sampler !== undefined && faults.isInList(["textures", index, "sampler"], sampler, gltf.samplers, "samplers");
    const { wrapS = 0, wrapT = 0, magFilter, minFilter = 0 } = hasSampler ? gltf.samplers[sampler] : {};
    const transform = extensions?.KHR_texture_transform;
    return {
      image,
      wrapU: WRAPS[wrapS] ?? "repeat",
      wrapV: WRAPS[wrapT] ?? "repeat",
      isPixelated: magFilter === NEAREST,
      minFilter: MIN_FILTERS[minFilter],
      ...(transform && { transform: uvMatrix(transform) }),
    };
  }

  /** An extension's image comes first, and the plain one is used if that was not sent. */
  private imageOf(index: number): Image | undefined {
    const { gltf, warnings, faults } = this.source;
    const texture = lookUp(gltf, "textures", index);
    const choices = [...Object.values(texture.extensions), texture].flatMap((choice) => choice?.source ?? []);
    for (const choice of choices) {
      const image = cached(this.byIndex, choice, () =>
        faults.attempt(["textures", index, "source"], () => this.load(choice)),
      );
      if (image) return image;
    }
    const uri = gltf.images[choices[0]]?.uri;
    if (uri) warnings.add(missingTexture(uri));
    else faults.add(["textures", index], (path) => `${path} has no image.`);
    return undefined;
  }

  private load(index: number): Image | undefined {
    const { gltf, buffers, context } = this.source;
    const { uri, bufferView, name: ownName } = lookUp(gltf, "images", index);
    const name = ownName || `images[${index}]`;
    if (bufferView !== undefined)
      return cached(this.byPlace, bufferView, () => ({ name, bytes: buffers.view(bufferView) }));
    if (!uri) return undefined;
    if (isDataUri(uri)) return { name, bytes: decodeDataUri(uri) };
    const file = context.sideFile(uri);
    return file && cached(this.byPlace, file.name, () => file);
  }
}

/** Scales, turns anticlockwise as the image is seen, then offsets. */
function uvMatrix({ offset, rotation, scale: [x, y] }: TextureTransform): number[] {
  const [sin, cos] = [Math.sin(rotation), Math.cos(rotation)];
  return [cos * x, -sin * x, sin * y, cos * y, ...offset];
}
