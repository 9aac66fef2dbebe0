import { pleasantMaterial } from "../../scene/materials.js";
import type { Material, Mesh } from "../../scene/model.js";
import type { ReadContext } from "../format.js";
import { Images } from "../surface/images.js";
import { type Definition, findDefinitions } from "./library.js";
import { toMaterial } from "./material.js";
import type { ObjParser } from "./parser.js";
import { Values } from "./values.js";

/** The materials of one model. Each is made when first drawn, so those that are not used cause no warnings. */
export class Palette {
  private readonly definitions: (Definition | undefined)[];
  /** For each name's number, the first number with the same definition, or likewise with none. */
  private readonly canonical: number[];
  private readonly made = new Map<string, Material>();
  private readonly images: Images;

  constructor(
    obj: ObjParser,
    context: ReadContext,
    private readonly warnings: string[],
  ) {
    this.definitions = findDefinitions([...obj.materialNames.keys()], obj.libraries, context, warnings);
    this.images = new Images(context, warnings);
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

  materialFor(number: number, mesh: Mesh): Material {
    const definition = this.definitions[number];
    if (!definition) return pleasantMaterial(mesh);
    const values = new Values(definition, this.images, this.warnings);
    if (!mesh.uvs && !mesh.kind && values.map("map_kd")?.file) {
      values.warn("a texture is left off the faces that have no texture coordinates.");
    }
    const key = `${number} ${Boolean(mesh.uvs && values.hasMaps())}`;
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
