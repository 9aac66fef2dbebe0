/** From placed meshes to a model's parts: counted, decoded, morphed, skinned and instanced. */

import { elementCount } from "../../mesh/counts.js";
import { cached } from "../../parsing/cached.js";
import { checkParts, checkTriangles } from "../../parsing/problems.js";
import { determinant } from "../../scene/matrix.js";
import type { Matrix, Mesh, Part } from "../../scene/model.js";
import { PartList } from "./duplicates.js";
import type { Path } from "./faults.js";
import { Instances } from "./instances.js";
import { Materials } from "./materials.js";
import { declaredElements, readShape, type Shape } from "./meshes.js";
import { morph } from "./morph.js";
import type { Hierarchy, Placement } from "./nodes.js";
import type { GltfPrimitive } from "./schema.js";
import { poseSkeleton, readInfluences, type Skeleton, skin } from "./skin.js";
import type { Source } from "./source.js";

interface Declared {
  primitive: GltfPrimitive;
  path: Path;
  elements: number;
}

interface InstancedPlacement extends Placement {
  instances?: Instances;
}

export async function readParts(source: Source, hierarchy: Hierarchy): Promise<Part[]> {
  const primitives = new Map<number, Declared[]>();
  const primitivesOf = ({ mesh }: Placement): Declared[] => cached(primitives, mesh, () => declare(source, mesh));
  const drawn = hierarchy.placements
    .map(({ mesh, matrix, node }): InstancedPlacement => {
      return { mesh, matrix, node, instances: node === undefined ? undefined : Instances.of(source, node) };
    })
    .filter((each) => each.instances?.count !== 0 && primitivesOf(each).length > 0);
  checkTotals(source, drawn, (placement) => primitivesOf(placement).map(({ elements }) => elements));

  const materials = new Materials(source);
  const shapes: Shape[][] = [];
  for (const [mesh, list] of primitives) {
    shapes[mesh] = [];
    for (const { primitive, path } of list) {
      const leaveOut = (error: unknown) => source.faults.leaveOut(path, error);
      const shape = await readShape(source, primitive, path, materials).catch(leaveOut);
      if (shape) shapes[mesh].push(shape);
    }
  }
  // Draco data and thinned clouds may hold more than was declared.
  checkTotals(source, drawn, ({ mesh }) => shapes[mesh].map((shape) => elementCount(shape.mesh)));

  const poser = new Poser(source, hierarchy);
  const parts = new PartList();
  for (const placement of drawn) {
    for (const shape of shapes[placement.mesh]) {
      const { mesh, matrix } = poser.pose(shape, placement);
      for (const each of placement.instances?.matrices(matrix) ?? [matrix]) {
        parts.add({ mesh, material: shape.material, matrix: each });
      }
    }
  }
  return parts.toArray();
}

/** A mesh's primitives that have something to draw. */
function declare({ gltf, faults }: Source, mesh: number): Declared[] {
  return gltf.meshes[mesh].primitives.flatMap((primitive, at) => {
    const path = ["meshes", mesh, "primitives", at];
    const elements = faults.attempt(path, () => declaredElements(gltf, primitive));
    return elements ? { primitive, path, elements } : [];
  });
}

function checkTotals(
  { limits }: Source,
  placements: InstancedPlacement[],
  countsOf: (placement: Placement) => number[],
): void {
  let elements = 0;
  let parts = 0;
  for (const placement of placements) {
    const instances = placement.instances?.count ?? 1;
    for (const count of countsOf(placement)) {
      elements += instances * count;
      parts += instances;
    }
    checkTriangles(elements, limits);
    checkParts(parts);
  }
}

interface Posed {
  mesh: Mesh;
  matrix: Matrix;
}

class Poser {
  private readonly skeletons = new Map<string, Skeleton | undefined>();

  constructor(
    private readonly source: Source,
    private readonly hierarchy: Hierarchy,
  ) {}

  /** With a skin that cannot be used, the mesh is placed by its node. */
  pose(shape: Shape, placement: Placement): Posed {
    const { gltf, budget, faults } = this.source;
    const { node: index, matrix } = placement;
    const node = index === undefined ? undefined : this.hierarchy.nodes[index];
    const mesh = morph(shape, node?.weights ?? gltf.meshes[placement.mesh].weights, budget);
    if (index === undefined || node?.skin === undefined) return { mesh, matrix };

    const path = ["nodes", index, "skin"];
    const influences = readInfluences(shape.vertices);
    const skeleton = influences.length > 0 ? this.skeleton(path, node.skin, determinant(matrix) < 0) : undefined;
    const skinned = skeleton && faults.attempt(path, () => skin(mesh, influences, skeleton, budget));
    return skinned ? { mesh: skinned, matrix: skeleton.matrix } : { mesh, matrix };
  }

  private skeleton(path: Path, index: number, isMirrored: boolean): Skeleton | undefined {
    const { source, hierarchy } = this;
    return cached(this.skeletons, `${index} ${isMirrored}`, () =>
      source.faults.attempt(path, () => poseSkeleton(source, index, hierarchy.worlds, isMirrored)),
    );
  }
}
