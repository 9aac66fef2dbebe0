/** Makes the parts of each node. Nodes that share a geometry share its meshes, unless it is skinned. */

import { elementCount } from "../../mesh/counts.js";
import { skinSurface } from "../../mesh/skin.js";
import { toParts } from "../../mesh/surface/parts.js";
import { cached } from "../../parsing/cached.js";
import { checkParts, checkTriangles } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { DEFAULT_MATERIAL } from "../../scene/materials.js";
import { IDENTITY, multiply } from "../../scene/matrix.js";
import type { Matrix, Mesh, Part } from "../../scene/model.js";
import { readSkin } from "./deformers.js";
import type { Document, FbxObject } from "./document.js";
import { readSurface, type Slot, uvSetNames } from "./geometry.js";
import { type Materials, paletteOf } from "./materials.js";
import { geometricTransform, type Placement } from "./nodes.js";

/** The faces of one slot, before a node gives them a material. */
interface Piece {
  mesh: Mesh;
  matrix: Matrix;
  slot: Slot;
}

/** What the nodes that use a geometry share. */
interface Shared {
  uvSetNames: string[];
  skin: FbxObject | undefined;
  /** For each choice of uv sets. */
  pieces: Map<string, Piece[]>;
}

export class PartList {
  readonly parts: Part[] = [];
  private triangles = 0;
  private readonly shared = new Map<FbxObject, Shared>();
  private readonly uncolored = new Map<Mesh, Mesh>();

  constructor(
    private readonly document: Document,
    private readonly placements: Map<FbxObject, Placement>,
    private readonly materials: Materials,
    private readonly limits: Limits,
  ) {}

  add(node: FbxObject, geometries: FbxObject[]): void {
    const palette = paletteOf(node);
    const wanted = new Set(this.materials.uvSets(palette));
    const world = multiply(this.placements.get(node)?.world ?? IDENTITY, geometricTransform(node));
    // Before version 7000 a skin is connected to the node.
    const [nodeSkin] = node.connected("Deformer", "Skin");
    for (const geometry of geometries) {
      const shared = cached(this.shared, geometry, () => share(geometry));
      const skin = shared.skin ?? nodeSkin;
      const uvSets = chooseUvSets(shared.uvSetNames, wanted);
      const build = () => this.pieces(node, geometry, uvSets, skin);
      for (const piece of skin ? build() : cached(shared.pieces, uvSets.join(), build)) {
        this.triangles += elementCount(piece.mesh);
        checkTriangles(this.triangles, this.limits);
        checkParts(this.parts.length + 1);
        const material = this.materials.material(palette, piece.slot, piece.mesh, shared.uvSetNames[uvSets[1]]);
        const mesh = material.textures.color ? this.withoutColors(piece.mesh) : piece.mesh;
        this.parts.push({ mesh, material, matrix: skin ? piece.matrix : multiply(world, piece.matrix) });
      }
    }
  }

  private pieces(node: FbxObject, geometry: FbxObject, uvSets: number[], skin: FbxObject | undefined): Piece[] {
    const { surface, slots } = readSurface(this.document, geometry, uvSets, this.limits);
    const blend = skin && readSkin(this.document, skin, node, surface.positions.length / 3, this.placements);
    const used: Slot[] = [];
    const noteSlot = (index: number) => {
      used.push(slots[index]);
      return DEFAULT_MATERIAL;
    };
    const parts = toParts([blend ? skinSurface(surface, blend) : surface], noteSlot, this.limits);
    return parts.map(({ mesh, matrix }, at) => ({ mesh, matrix, slot: used[at] }));
  }

  /** Colours beside a texture are masks or a coarse copy of it, and would only darken it. */
  private withoutColors(mesh: Mesh): Mesh {
    return mesh.colors ? cached(this.uncolored, mesh, () => ({ ...mesh, colors: undefined })) : mesh;
  }
}

function share(geometry: FbxObject): Shared {
  return { uvSetNames: uvSetNames(geometry), skin: geometry.connected("Deformer", "Skin")[0], pieces: new Map() };
}

/** A mesh holds two sets. A name that matches none, such as "default", means the first. */
function chooseUvSets(names: string[], wanted: Set<string>): number[] {
  const sets = new Set([...wanted].map((name) => Math.max(names.indexOf(name), 0)));
  return sets.size > 0 ? [...sets].slice(0, 2).sort((a, b) => a - b) : [0];
}
