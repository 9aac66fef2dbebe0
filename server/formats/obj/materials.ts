import type { Surface } from "../../mesh/surface/surface.js";
import { checkNames, missingTexture } from "../../parsing/problems.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Material, Mesh } from "../../scene/model.js";
import { advisory } from "../../scene/warnings.js";
import { tileOfFace } from "../face-tiles.js";
import type { ReadContext } from "../format.js";
import { TextureFinder } from "../texture-finder.js";
import { type Definition, findDefinitions } from "./library.js";
import { isPainted, toMaterial } from "./material.js";
import type { ObjParser } from "./parser.js";
import { type ImageFinder, Values } from "./values.js";

/** The materials of one model. Each is made when first drawn, so those that are not used cause no warnings. */
export class ObjMaterials {
  private readonly definitions: (Definition | undefined)[];
  /** For each name's index, the first index with the same definition. Names with no definition share one too. */
  private readonly canonical: number[];
  private readonly made = new Map<string, Material>();
  private readonly images: ImageFinder;

  constructor(
    obj: ObjParser,
    context: ReadContext,
    private readonly warnings: string[],
  ) {
    this.definitions = findDefinitions([...obj.materialNames.keys()], obj.libraries, context, warnings);
    this.images = imageFinder(context, warnings);
    const firsts = new Map(
      [...this.definitions.entries()].reverse().map(([number, definition]) => [definition, number]),
    );
    this.canonical = this.definitions.map((definition) => firsts.get(definition) ?? 0);
  }

  /** Names that come to the same material share a mesh, and so are shaded with no seam between them. */
  merge(materials: Uint32Array | number): Uint32Array | number {
    if (typeof materials === "number") return this.canonical[materials];
    for (let at = 0; at < materials.length; at++) materials[at] = this.canonical[materials[at]];
    return materials;
  }

  /** The material of each face, where one with tiled textures has become a material for each tile. */
  splitByTile(surface: Surface): Surface["materials"] {
    const { definitions, warnings } = this;
    const isTiled = definitions.map(
      (each, number) =>
        each && this.canonical[number] === number && new Values(each, this.images, warnings).hasTiledMaps(),
    );
    if (!isTiled.includes(true)) return surface.materials;
    const { materials: given, faces } = surface;
    const materials = typeof given === "number" ? new Uint32Array(faces.count).fill(given) : given;
    const numbers = new Map<number, number>();
    let across = 0;
    for (let face = 0; face < faces.count; face++) {
      const material = materials[face];
      const place = isTiled[material] && tileOfFace(surface, face);
      if (!place) continue;
      if (place.isAcross) across++;
      const key = place.tile * isTiled.length + material;
      if (!numbers.has(key)) {
        numbers.set(key, definitions.length);
        checkNames(definitions.push({ ...(definitions[material] as Definition), tile: place.tile }), "materials");
      }
      materials[face] = numbers.get(key) as number;
    }
    if (across > 0)
      warnings.push("Some faces cross from one texture tile to another. Each shows only the tile at its middle.");
    return materials;
  }

  materialFor(number: number, mesh: Mesh): Material {
    const definition = this.definitions[number];
    if (!definition) return fallbackMaterial(mesh);
    const values = new Values(definition, this.images, this.warnings);
    if (!mesh.uvs && !mesh.kind && values.map("map_kd")?.file) {
      values.warn("a texture is left off the faces that have no texture coordinates.");
    }
    const key = `${number} ${Boolean(mesh.uvs && values.hasMaps())} ${isPainted(mesh)}`;
    const material = this.made.get(key) ?? toMaterial(values, mesh);
    this.made.set(key, material);
    return material;
  }

  /** No model is meant to be wholly invisible, so "d 0" on every material means opaque. */
  revealIfInvisible(): void {
    const materials = [...this.made.values()];
    if (materials.every(({ color }) => color[3] === 0)) for (const { color } of materials) color[3] = 1;
  }
}

function imageFinder(context: ReadContext, warnings: string[]): ImageFinder {
  const images = new TextureFinder(context, warnings);
  return {
    find: (readings) => images.find(readings),
    findOptional(readings) {
      if (readings.some((name) => context.sideFile(name))) return images.find(readings);
      warnings.push(advisory(missingTexture(readings[readings.length - 1])));
      return undefined;
    },
  };
}
