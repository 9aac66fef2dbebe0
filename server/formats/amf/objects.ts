/** An object's parts. A triangle's colour wins over its vertices', then come the volume's, the object's and the material's. */

import { narrowInPlace } from "../../mesh/narrow.js";
import { decodeColors } from "../../mesh/surface/colors.js";
import { toParts } from "../../mesh/surface/parts.js";
import { type Channel, flipUvs, NONE, type Surface } from "../../mesh/surface/surface.js";
import { cached } from "../../parsing/cached.js";
import { unreadable } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { FALLBACK_COLOR, fallbackMaterial } from "../../scene/materials.js";
import type { Material, Mesh, Part, Rgba, Texture } from "../../scene/model.js";
import { linearToSrgb } from "../../scene/srgb.js";
import type { AmfTextures } from "./textures.js";
import type { Amf, AmfObject, Volume } from "./types.js";

/** What a run of an object's triangles is drawn with. */
interface Look {
  color?: number[];
  texture?: Texture;
}

const MAX_COMPOSITE_DEPTH = 16;
const UNCOLORED = [...FALLBACK_COLOR.slice(0, 3).map(linearToSrgb), 1];

export class AmfObjects {
  private readonly mixtures = new Map<string, number[] | undefined>();
  private readonly materials = new Map<string, Material>();

  constructor(
    private readonly amf: Amf,
    private readonly textures: AmfTextures,
    private readonly limits: Limits,
  ) {}

  parts(id: string, object: AmfObject): Part[] {
    const volumes = object.volumes.filter(({ isHelper }) => !isHelper);
    const count = volumes.reduce((sum, { corners }) => sum + corners.length / 3, 0);
    const corners = new Uint32Array(3 * count);
    const materials = new Uint32Array(count);
    const isPainted = object.colors.size > 0 || volumes.some(({ colors }) => colors.size > 0);
    const colors = isPainted ? new Float32Array(12 * count) : undefined;
    const uvs = volumes.some(({ maps }) => maps.size > 0) ? emptyChannel(3 * count) : undefined;
    const looks: Look[] = [];
    let first = 0;
    for (const volume of volumes) {
      const color = constant(volume.color) ?? constant(object.color) ?? this.materialColor(volume.material, 0);
      corners.set(volume.corners.view(), 3 * first);
      // Volumes are meshes of their own, so that one is not smoothed into the next.
      materials.fill(looks.push({ color }) - 1, first, first + volume.corners.length / 3);
      if (colors) paint(colors.subarray(12 * first), object, volume, color ?? UNCOLORED);
      const numbers = new Map<Texture, number>();
      for (const [triangle, map] of volume.maps) {
        const texture = this.textures.find(map.textures);
        if (!texture || !uvs) continue;
        const corner = 3 * (first + triangle);
        materials[first + triangle] = cached(numbers, texture, () => looks.push({ texture }) - 1);
        uvs.values.set(map.uvs, 2 * corner);
        uvs.indices.set([corner, corner + 1, corner + 2], corner);
      }
      first += volume.corners.length / 3;
    }
    if (corners.some((vertex) => vertex >= object.points.count)) {
      throw unreadable(`A triangle of the object ${quote(id)} uses a vertex other than its ${object.points.count}.`);
    }
    const surface: Surface = {
      ...narrowInPlace(object.points.coordinates()),
      corners,
      faces: { count, width: 3 },
      materials,
      colors: colors && { values: decodeColors(colors), indices: corners.map((_, corner) => corner) },
      uvs: uvs && { ...uvs, values: flipUvs(uvs.values) },
      normals: normalsOf(object),
    };
    return toParts([surface], (look, mesh) => this.materialFor(looks[look], mesh), this.limits);
  }

  private materialFor({ color, texture }: Look, mesh: Mesh): Material {
    if (texture) {
      const plain = fallbackMaterial(mesh, [1, 1, 1, 1]);
      const textured: Material = { ...plain, isFallback: false, alphaMode: "auto", textures: { color: texture } };
      return cached(this.materials, texture.image.name, () => textured);
    }
    if (mesh.colors) return cached(this.materials, "", () => ({ ...fallbackMaterial(mesh), alphaMode: "auto" }));
    if (!color) return fallbackMaterial(mesh);
    const linear = [...decodeColors(Float32Array.from(color))] as Rgba;
    return cached(this.materials, linear.join(), () => fallbackMaterial(mesh, linear));
  }

  /** Its own, or else the mean of those of the materials that it mixes. */
  private materialColor(id: string, depth: number): number[] | undefined {
    const material = this.amf.materials.get(id);
    if (!material || depth > MAX_COMPOSITE_DEPTH) return undefined;
    if (this.mixtures.has(id)) return this.mixtures.get(id);
    // Set first, so that a material that mixes itself ends here.
    this.mixtures.set(id, constant(material.color));
    if (this.mixtures.get(id)) return this.mixtures.get(id);
    const sum = [0, 0, 0, 0];
    let total = 0;
    for (const { material: other, share } of material.composites) {
      const color = share > 0 ? this.materialColor(other, depth + 1) : undefined;
      if (!color) continue;
      for (const [channel, value] of color.entries()) sum[channel] += share * value;
      total += share;
    }
    this.mixtures.set(id, constant(sum.map((value) => value / total)));
    return this.mixtures.get(id);
  }
}

/** The standard's alpha is 0 for opaque, but exporters write 1. So both are opaque, and between them it is opacity. */
function constant(color: number[] | undefined): number[] | undefined {
  if (!color || !Number.isFinite(color[0] + color[1] + color[2])) return undefined;
  return color[3] > 0 ? color : [color[0], color[1], color[2], 1];
}

function paint(colors: Float32Array, object: AmfObject, volume: Volume, base: number[]): void {
  for (let corner = 0; corner < volume.corners.length; corner++) {
    const own = constant(volume.colors.get(Math.floor(corner / 3)));
    colors.set(own ?? constant(object.colors.get(volume.corners.at(corner))) ?? base, 4 * corner);
  }
}

function emptyChannel(corners: number): Required<Channel> {
  return { values: new Float32Array(2 * corners), indices: new Uint32Array(corners).fill(NONE) };
}

function normalsOf({ normals, points }: AmfObject): Channel | undefined {
  if (normals.size === 0) return undefined;
  const values = new Float32Array(3 * points.count);
  for (const [vertex, normal] of normals) values.set(normal, 3 * vertex);
  return { values };
}
