import { type Files, readModel, readModelBytes } from "../formats/index.js";
import { narrowPositions } from "../formats/narrow.js";
import { fieldError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { DEFAULT_MATERIAL } from "../scene/materials.js";
import type { Mesh, Model, Part } from "../scene/model.js";
import type { Geometry } from "../scene/schema.js";
import { buildPrimitive, type PrimitiveGeometry } from "./primitives/index.js";

/** Turns geometries into parts in their own space. A file or primitive that recurs is made once. */
export class Geometries {
  readonly warnings: string[] = [];
  private readonly byFile = new Map<string, Model>();
  private readonly byData = new Map<string, Model>();
  private readonly primitives = new Map<string, Part>();

  constructor(
    private readonly files: Files,
    private readonly limits: Limits,
  ) {}

  /** `path` is where the geometry stands in the scene. */
  async model({ file, data = "" }: Extract<Geometry, { type: "model" }>, path: string): Promise<Model> {
    const cache = file === undefined ? this.byData : this.byFile;
    const known = cache.get(file ?? data);
    if (known) return known;
    const model = await (file === undefined
      ? readModelBytes(`${path}.data`, decodeBase64(data, `${path}.data`), this.files, this.limits)
      : readModel(file, this.files, this.limits));
    cache.set(file ?? data, model);
    this.warnings.push(...model.warnings);
    return model;
  }

  primitive(geometry: PrimitiveGeometry): Part {
    const key = JSON.stringify(geometry);
    const part = this.primitives.get(key) ?? { ...buildPrimitive(geometry), material: DEFAULT_MATERIAL };
    this.primitives.set(key, part);
    return part;
  }
}

export function meshPart(geometry: Extract<Geometry, { type: "mesh" }>): Part {
  const { positions, matrix } = narrowPositions(geometry.positions);
  const mesh: Mesh = {
    positions,
    indices: geometry.indices && new Uint32Array(geometry.indices),
    normals: geometry.normals && new Float32Array(geometry.normals),
    colors: geometry.colors && withAlpha(geometry.colors),
    creaseAngle: geometry.creaseAngle,
  };
  return { mesh, material: DEFAULT_MATERIAL, matrix };
}

function withAlpha(rgb: number[]): Float32Array {
  const rgba = new Float32Array((rgb.length / 3) * 4).fill(1);
  for (let at = 0; at < rgb.length; at++) rgba[at + Math.floor(at / 3)] = rgb[at];
  return rgba;
}

/** Takes either alphabet, line breaks and a data URL. Node alone would skip other characters without a word. */
function decodeBase64(data: string, path: string): Uint8Array {
  const text = data.replace(/^data:[^,]*;base64,/, "");
  const bad = text.search(/[^\w+/=\s-]/);
  if (bad >= 0) {
    throw fieldError(path, `Expected base64, but it has ${JSON.stringify(text[bad])}. To name a file, use "file".`);
  }
  return Buffer.from(text, "base64");
}
