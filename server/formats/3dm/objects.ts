/** Arranges a file's visible objects and blocks as a tree. */

import { checkDepth, type TreeNode } from "../../mesh/node-tree.js";
import { cached } from "../../parsing/cached.js";
import { checkParts } from "../../parsing/problems.js";
import { quote } from "../../scene/errors.js";
import type { Shape } from "./curves.js";
import { type Color, listOf, type Of, type Rhino } from "./library.js";
import type { Appearance, Materials } from "./materials.js";

interface RhinoObject {
  attributes: Of<"ObjectAttributes">;
  geometry: Of<"GeometryBase">;
}

interface Layer extends Appearance {
  isVisible: boolean;
}

const DEFAULT_LAYER: Layer = { color: { r: 0, g: 0, b: 0 }, materialIndex: -1, isVisible: true };

export class Objects {
  /** How many objects outside blocks are hidden. */
  readonly hidden: number;
  private readonly layers: Map<number, Layer>;
  private readonly visible = new Map<string, RhinoObject>();
  private readonly roots: RhinoObject[] = [];
  private readonly definitions: Map<string, Of<"InstanceDefinition">>;

  constructor(
    private readonly rhino: Rhino,
    file: Of<"File3dm">,
    private readonly materials: Materials,
    private readonly warnings: string[],
  ) {
    this.layers = readLayers(file);
    this.definitions = new Map(listOf(file.instanceDefinitions()).map((definition) => [definition.id, definition]));
    let hidden = 0;
    for (const entry of listOf(file.objects())) {
      const object = { attributes: entry.attributes(), geometry: entry.geometry() };
      const { attributes } = object;
      if (!object.geometry || attributes.activeSpace === rhino.ActiveSpace.PageSpace) continue;
      const isRoot = !attributes.isInstanceDefinitionObject;
      if (!attributes.visible || !this.layerOf(attributes).isVisible) hidden += Number(isRoot);
      else if (isRoot) this.roots.push(object);
      else this.visible.set(attributes.id, object);
    }
    this.hidden = hidden;
  }

  /** `toShape` is called once for each object that is placed, however often. */
  tree(toShape: (geometry: Of<"GeometryBase">) => Shape | undefined): TreeNode {
    const shapes = new Map<RhinoObject, Shape | undefined>();
    const blocks = new Map<string, TreeNode>();
    let made = 0;

    const place = (object: RhinoObject, depth: number, parent?: Appearance): TreeNode => {
      checkParts(++made);
      const { geometry } = object;
      const appearance = this.appearanceOf(object.attributes, parent);
      if (geometry instanceof this.rhino.InstanceReference) {
        const children = [block(geometry.parentIdefId, depth + 1, appearance)];
        return { matrix: matrixOf(geometry.xform), children };
      }
      const shape = cached(shapes, object, () => toShape(geometry));
      return { parts: shape && [{ ...shape, material: this.materials.for(appearance, shape.mesh) }] };
    };

    const block = (id: string, depth: number, appearance: Appearance): TreeNode => {
      checkDepth(depth);
      const key = `${id} ${JSON.stringify(appearance)}`;
      const known = blocks.get(key);
      if (known) return known;
      // It is listed before it is filled, so a block that contains itself becomes a cycle, which flattening refuses.
      const node: TreeNode = { name: this.definitions.get(id)?.name };
      blocks.set(key, node);
      node.children = this.membersOf(id).map((member) => place(member, depth, appearance));
      return node;
    };

    return { children: this.roots.map((object) => place(object, 0)) };
  }

  private membersOf(id: string): RhinoObject[] {
    const definition = this.definitions.get(id);
    const ids = (definition?.getObjectIds() ?? []) as string[];
    if (!definition) this.warnings.push("A block is left out, because its definition is missing.");
    else if (ids.length === 0 && definition.sourceArchive) {
      this.warnings.push(`The linked block ${quote(definition.name)} is left out. Embed it in the file.`);
    }
    return ids.flatMap((member) => this.visible.get(member) ?? []);
  }

  private layerOf({ layerIndex }: Of<"ObjectAttributes">): Layer {
    return this.layers.get(layerIndex) ?? DEFAULT_LAYER;
  }

  /** Outside a block, "from parent" means "from layer". */
  private appearanceOf(attributes: Of<"ObjectAttributes">, parent?: Appearance): Appearance {
    const { ObjectColorSource, ObjectMaterialSource } = this.rhino;
    const { colorSource, materialSource } = attributes;
    const layer = this.layerOf(attributes);
    let { color, materialIndex } = layer;
    if (colorSource === ObjectColorSource.ColorFromObject) color = attributes.objectColor as Color;
    if (colorSource === ObjectColorSource.ColorFromParent && parent) color = parent.color;
    if (materialSource === ObjectMaterialSource.MaterialFromObject) materialIndex = attributes.materialIndex;
    if (materialSource === ObjectMaterialSource.MaterialFromParent && parent) materialIndex = parent.materialIndex;
    return { color, materialIndex };
  }
}

/** By index. A layer is hidden with any layer above it. */
function readLayers(file: Of<"File3dm">): Map<number, Layer> {
  const layers = listOf(file.layers());
  const children = new Map<string, string[]>();
  for (const { id, parentLayerId } of layers) cached(children, parentLayerId, () => []).push(id);
  const hidden = new Set(layers.filter(({ visible }) => !visible).map(({ id }) => id));
  // A set's iteration reaches what is added on the way.
  for (const id of hidden) for (const child of children.get(id) ?? []) hidden.add(child);
  return new Map(
    layers.map(({ index, id, color, renderMaterialIndex }) => [
      index,
      { color: color as Color, materialIndex: renderMaterialIndex, isVisible: !hidden.has(id) },
    ]),
  );
}

/** `toFloatArray` would round far offsets. */
function matrixOf(m: Of<"Transform">): number[] {
  return [m.m00, m.m10, m.m20, 0, m.m01, m.m11, m.m21, 0, m.m02, m.m12, m.m22, 0, m.m03, m.m13, m.m23, 1];
}
