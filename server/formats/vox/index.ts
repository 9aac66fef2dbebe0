/** MagicaVoxel scenes. */

import { flattenTree, type TreeNode } from "../../mesh/node-tree.js";
import { cached } from "../../parsing/cached.js";
import { FloatList } from "../../parsing/float-list.js";
import { checkParts, checkTriangles, unreadable } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { DEFAULT_MATERIAL } from "../../scene/materials.js";
import { translation } from "../../scene/matrix.js";
import { claimMemory } from "../../scene/memory.js";
import type { Material, Model, Part, Vec3 } from "../../scene/model.js";
import { srgbToLinear } from "../../scene/srgb.js";
import { readChunks, type VoxFile } from "./chunks.js";
import { type Grids, gridSize, mergeFaces } from "./faces.js";

/** Glass that is wholly clear would vanish. */
const MIN_OPACITY = 0.2;
const QUAD_CORNERS = [0, 1, 2, 0, 2, 3];
/** Two triangles, in a list that doubles as it grows. */
const QUAD_BYTES = 2 * 72;

export function readVox(bytes: Uint8Array, limits: Limits): Model {
  const file = readChunks(bytes);
  const mesher = new Mesher(file, limits);
  const root = file.nodes.size > 0 ? sceneTree(file, mesher) : firstModel(file, mesher);
  return { parts: flattenTree(root, limits), upAxis: "z", warnings: [...mesher.warnings] };
}

/** Without a scene, several models are an animation's frames. The editor stands such a model on the ground. */
function firstModel({ models }: VoxFile, mesher: Mesher): TreeNode {
  if (models.length === 0) return {};
  return { parts: mesher.parts(0), matrix: translation([0, 0, models[0].size[2] >>> 1]) };
}

function sceneTree({ nodes, hiddenLayers }: VoxFile, mesher: Mesher): TreeNode {
  const root: TreeNode = {};
  const reached = new Map([[0, root]]);
  // The loop also visits what it adds to the map.
  for (const [id, tree] of reached) {
    const node = nodes.get(id);
    if (!node) throw unreadable(`The scene refers to node ${id}, which the file does not have.`);
    if (node.isHidden || hiddenLayers.has(node.layer)) continue;
    tree.matrix = node.matrix;
    tree.children = node.children.map((child) => cached(reached, child, () => ({})));
    if (node.model !== undefined) tree.parts = mesher.parts(node.model);
  }
  return root;
}

class Mesher {
  readonly warnings = new Set<string>();
  private readonly materials: Material[];
  private readonly isClear: boolean[];
  private readonly grids: Grids;
  private readonly meshed = new Map<number, Part[]>();
  private triangleCount = 0;
  private partCount = 0;

  constructor(
    private readonly file: VoxFile,
    private readonly limits: Limits,
  ) {
    this.materials = Array.from({ length: 256 }, (_, color) => toMaterial(file, color));
    this.isClear = this.materials.map(({ color }) => color[3] < 1);
    const volumes = file.models.map(({ voxels }) => gridSize(voxels).reduce((a, b) => a * b));
    const cells = volumes.reduce((a, b) => Math.max(a, b), 0);
    claimMemory(2 * cells);
    this.grids = { filled: new Uint8Array(cells), exposed: new Uint8Array(cells) };
  }

  /** One for each colour, centred on half the model's size, rounded down. */
  parts(index: number): Part[] {
    const model = this.file.models[index];
    if (!model) throw unreadable(`A shape refers to model ${index}, which the file does not have.`);
    const matrix = translation(model.size.map((side) => -(side >>> 1)) as Vec3);
    return cached(this.meshed, index, () =>
      Array.from(this.triangles(model.voxels), ([color, list]) => {
        checkParts(++this.partCount);
        const isCloud = this.file.materials.get(color)?.get("_type") === "_media";
        if (isCloud) this.warnings.add("Cloud materials are drawn as solid voxels.");
        return { mesh: { positions: list.view(), defaultCreaseAngle: 0 }, material: this.materials[color], matrix };
      }),
    );
  }

  private triangles(voxels: Uint8Array): Map<number, FloatList> {
    const lists = new Map<number, FloatList>();
    mergeFaces(voxels, this.isClear, this.grids, (color, corners) => {
      this.triangleCount += 2;
      checkTriangles(this.triangleCount, this.limits);
      claimMemory(QUAD_BYTES);
      const list = cached(lists, color, () => new FloatList());
      for (const corner of QUAD_CORNERS) for (const value of corners[corner]) list.push(value);
    });
    return lists;
  }
}

function toMaterial({ palette, materials }: VoxFile, index: number): Material {
  const color = [0, 1, 2].map((channel) => srgbToLinear((palette[4 * (index - 1) + channel] ?? 0) / 255)) as Vec3;
  const given = materials.get(index);
  const type = given?.get("_type") ?? "_diffuse";
  const share = (key: string, fallback = "_weight"): number =>
    Math.min(1, Math.max(0, Number(given?.get(key) ?? given?.get(fallback)) || 0));
  const is = (kind: string): boolean => type === kind || type === "_blend";
  const opacity = is("_glass") ? Math.max(MIN_OPACITY, 1 - share(given?.has("_trans") ? "_trans" : "_alpha")) : 1;
  const glow = type === "_emit" ? share("_emit") : 0;
  const roughness = is("_metal") || is("_glass") ? share("_rough", "") : 1;
  return {
    ...DEFAULT_MATERIAL,
    type: "pbr",
    color: [...color, opacity],
    emissive: color.map((channel) => channel * glow) as Vec3,
    pbr: { ...DEFAULT_MATERIAL.pbr, metallic: is("_metal") ? share("_metal") : 0, roughness },
  };
}
