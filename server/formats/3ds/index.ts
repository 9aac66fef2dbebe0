/** 3D Studio's binary scenes. */

import { plainReferences, type References } from "../../files/references.js";
import { flattenTree } from "../../mesh/node-tree.js";
import { toParts } from "../../mesh/surface/parts.js";
import { cached } from "../../parsing/cached.js";
import { checkNames, checkParts, checkTriangles, quoteAll } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Material, Mesh, Model } from "../../scene/model.js";
import { classicMaterial } from "../classic-material.js";
import type { ReadContext } from "../format.js";
import { TextureFinder } from "../texture-finder.js";
import { children, childrenWithId, openMain } from "./chunks.js";
import { buildTree, type KeyNode, type Placeable, readNodes } from "./keyframer.js";
import { type MaterialEntry, readMaterial } from "./materials.js";
import { readObject } from "./objects.js";
import { longNames } from "./short-names.js";

const [EDITOR, OBJECT, MATERIAL, KEYFRAMER] = [0x3d3d, 0x4000, 0xafff, 0xb000];

export function read3ds(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const warnings: string[] = [];
  const palette = new Palette(readMaterials(bytes), context, warnings);
  const meshes: Placeable[] = [];
  const nodes: KeyNode[] = [];
  const hidden: string[] = [];
  let [triangleCount, partCount] = [0, 0];
  for (const [id, section] of children(openMain(bytes))) {
    if (id === KEYFRAMER) readNodes(section, nodes);
    if (id !== EDITOR) continue;
    for (const chunk of childrenWithId(section, OBJECT)) {
      const object = readObject(chunk, (name) => palette.indexOf(name));
      if (!object) continue;
      const { name, matrix, surface, isHidden } = object;
      if (isHidden) hidden.push(name);
      const parts = isHidden ? [] : toParts([surface], (index, mesh) => palette.material(index, mesh), limits);
      triangleCount += surface.faces.count;
      partCount += Math.max(parts.length, 1);
      checkTriangles(triangleCount, limits);
      checkParts(partCount);
      meshes.push({ name, matrix, parts });
    }
  }
  for (const { isHidden, meshName } of nodes) if (isHidden && meshName) hidden.push(meshName);
  if (hidden.length > 0) warnings.push(`Hidden objects are left out: ${quoteAll([...new Set(hidden)])}.`);
  return { parts: flattenTree(buildTree(nodes, meshes), limits), upAxis: "z", warnings: [...new Set(warnings)] };
}

export function references3ds(bytes: Uint8Array): References {
  return plainReferences(readMaterials(bytes).flatMap(({ maps }) => Array.from(maps.values(), ({ file }) => file)));
}

function readMaterials(bytes: Uint8Array): MaterialEntry[] {
  const entries: MaterialEntry[] = [];
  for (const editor of childrenWithId(openMain(bytes), EDITOR)) {
    for (const chunk of childrenWithId(editor, MATERIAL)) checkNames(entries.push(readMaterial(chunk)), "materials");
  }
  return entries;
}

/** Makes each material when it is first used, so that an unused one gives no warning. */
class Palette {
  private readonly indices: Map<string, number>;
  private readonly made = new Map<number, Material>();
  private readonly finder: TextureFinder;
  private readonly longName: (name: string) => string | undefined;

  constructor(
    private readonly entries: MaterialEntry[],
    private readonly context: ReadContext,
    private readonly warnings: string[],
  ) {
    this.indices = new Map(entries.map(({ name }, at) => [name, at + 1]));
    this.finder = new TextureFinder(context, warnings);
    this.longName = longNames(context.fileNames);
  }

  indexOf(name: string): number {
    return cached(this.indices, name, () => {
      checkNames(this.indices.size, "materials");
      this.warnings.push(`The material ${quote(name)} is not in the file, so its faces have the default one.`);
      return 0;
    });
  }

  material(index: number, mesh: Mesh): Material {
    if (index === 0) return fallbackMaterial(mesh);
    return cached(this.made, 2 * index + (mesh.uvs ? 1 : 0), () => this.make(this.entries[index - 1], mesh));
  }

  private make({ classic, maps, undrawn }: MaterialEntry, mesh: Mesh): Material {
    for (const kind of undrawn) this.warnings.push(`${kind} maps are not drawn.`);
    const textures: Material["textures"] = {};
    for (const [slot, { file, ...sampling }] of maps) {
      const image = this.finder.find([this.context.sideFile(file) ? file : (this.longName(file) ?? file)]);
      if (image) textures[slot] = { image, ...sampling };
    }
    return classicMaterial({ ...classic, textures, lacksTexture: maps.has("color") && !textures.color }, mesh);
  }
}
