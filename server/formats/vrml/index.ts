/** Reads VRML and X3D, by walking the graph that all their encodings are parsed to. */

import { flattenTree, type TreeNode } from "../../mesh/node-tree.js";
import { Budget } from "../../parsing/budget.js";
import { cached } from "../../parsing/cached.js";
import { quote } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { scaling } from "../../scene/matrix.js";
import type { Model } from "../../scene/model.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { Appearances } from "./appearance.js";
import { Geometries } from "./geometry.js";
import {
  checkDepth,
  child,
  flag,
  type Node,
  nodes,
  numbers,
  type SceneFile,
  scalar,
  strings,
  warnNotDrawn,
} from "./graph.js";
import { Library } from "./library.js";
import { Textures } from "./textures.js";
import { transformOf } from "./transform.js";

const TRANSFORMS = /^(Transform|CADPart|EspduTransform|HAnim(Humanoid|Joint|Site))$/;
const GROUPS =
  /^((Static|Pickable)?Group|Anchor|Billboard|Collision|CAD(Assembly|Layer|Face)|HAnimSegment|Layer(Set)?|Viewport)$/;
/** The fields of those nodes that hold what is drawn. */
const CHILD_FIELDS = ["children", "shape", "skeleton", "skin", "layers"];
/** Lights, cameras, sound, behaviour and notes are no part of the model, so they need no warning. */
const NOT_GEOMETRY =
  /(Light|Sensor|Interpolator|Info|Viewpoint(Group)?|Camera|Background|Fog|Sound|Script|Sequencer|Trigger|Filter|Toggle|Chaser|Damper|FontStyle|Material|Appearance|Coordinate|Normal|Displacer|Motion)$|^Metadata/;

export function readVrml(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const library = new Library(context);
  const budget = context.budget ?? new Budget(limits);
  const warnings: string[] = [];
  const appearances = new Appearances(new Textures(context, budget, warnings));
  const file = library.parse(context.name, bytes);
  const root = new Walker(library, new Geometries(limits, budget), appearances).file(file, 0);
  return {
    parts: flattenTree(root, limits),
    upAxis: "y",
    // The specifications say metres, but exporters write their own units. Only a UNIT statement is believed.
    unit: unitOf(file.meters),
    warnings: [...warnings, ...library.tally.warnings],
  };
}

class Walker {
  private readonly trees = new Map<Node | SceneFile, TreeNode>();
  private readonly openFiles = new Set<SceneFile>();

  constructor(
    private readonly library: Library,
    private readonly geometries: Geometries,
    private readonly appearances: Appearances,
  ) {}

  file(file: SceneFile, depth: number): TreeNode {
    return cached(this.trees, file, () => {
      this.openFiles.add(file);
      const children = this.all(this.library.roots(file), depth);
      this.openFiles.delete(file);
      return { children };
    });
  }

  private all(list: Node[], depth: number): TreeNode[] {
    checkDepth(depth);
    return list.map((node) => cached(this.trees, node, () => this.node(node, depth + 1)));
  }

  private node(node: Node, depth: number): TreeNode {
    const { type } = node;
    // In a CADLayer before X3D 4, there is a flag for each child.
    const visible = numbers(node, "visible");
    if (type !== "CADLayer" && visible[0] === 0) return {};
    if (type === "Shape") return this.shape(node);
    if (type.endsWith("Inline")) return this.inline(node, depth);
    const list = [...CHILD_FIELDS, "choice", "level"].flatMap((field) => nodes(node, field));
    if (TRANSFORMS.test(type)) return { matrix: transformOf(node), children: this.all(list, depth) };
    if (GROUPS.test(type))
      return {
        children: this.all(
          list.filter((_, at) => visible[at] !== 0),
          depth,
        ),
      };
    if (type === "MatrixTransform") {
      const matrix = numbers(node, "matrix");
      const isSound = matrix.length === 16 && matrix.every(Number.isFinite);
      return { matrix: isSound ? [...matrix] : undefined, children: this.all(list, depth) };
    }
    if (type === "Switch" || type === "LOD") {
      // The first level has the most detail.
      const chosen = list[type === "LOD" ? 0 : scalar(node, "whichChoice", -1)];
      return chosen ? { children: this.all([chosen], depth) } : {};
    }
    if (!NOT_GEOMETRY.test(type)) warnNotDrawn(node);
    return {};
  }

  private shape(node: Node): TreeNode {
    const appearance = child(node, "appearance");
    const geometry = child(node, "geometry") ?? nodes(node, "children").find((other) => other !== appearance);
    if (!geometry) return {};
    const { shapes, side } = this.geometries.get(geometry, this.appearances.textureUse(appearance));
    return {
      parts: shapes.map((shape) => ({ ...shape, material: this.appearances.material(appearance, shape.mesh, side) })),
    };
  }

  private inline(node: Node, depth: number): TreeNode {
    if (!flag(node, "load")) return {};
    const { file } = this.library.find(strings(node, node.type === "WWWInline" ? "name" : "url"), node.file) ?? {};
    if (!file) return {};
    if (this.openFiles.has(file)) {
      this.library.tally.warnings.add(`${quote(file.name)} is inlined in itself, and is drawn only once.`);
      return {};
    }
    const scale = (file.meters ?? 1) / (node.file.meters ?? 1);
    return { matrix: scaling([scale, scale, scale]), children: [this.file(file, depth)] };
  }
}
