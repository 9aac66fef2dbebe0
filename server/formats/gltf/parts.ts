/** From placed meshes to a model's parts: counted, decoded, morphed, skinned and instanced. */

import { elementCount } from "../../mesh/census.js";
import type { Matrix, Part } from "../../scene/model.js";
import { checkParts, checkTriangles } from "../problems.js";
import { cached } from "./cached.js";
import { instanceCount, instanceMatrices } from "./instances.js";
import { Materials } from "./materials.js";
import { declaredElements, readShape, type Shape } from "./meshes.js";
import { morph } from "./morph.js";
import type { Hierarchy, Placement } from "./nodes.js";
import { type GltfPrimitive, lookUp } from "./schema.js";
import { poseSkeleton, readInfluences, type Skeleton, skin } from "./skin.js";
import type { Source } from "./source.js";
import { determinant } from "./transforms.js";

export async function readParts(source: Source, { placements, worlds }: Hierarchy): Promise<Part[]> {
  const { gltf } = source;
  const primitives = new Map<number, GltfPrimitive[]>();
  const primitivesOf = ({ mesh }: Placement): GltfPrimitive[] =>
    cached(primitives, mesh, () =>
      lookUp(gltf, "meshes", mesh).primitives.filter((each) => declaredElements(gltf, each) > 0),
    );
  const drawn = placements.filter((each) => instanceCount(gltf, each) > 0 && primitivesOf(each).length > 0);
  checkTotals(source, drawn, (placement) => primitivesOf(placement).map((each) => declaredElements(gltf, each)));

  const materials = new Materials(source);
  const shapes: Shape[][] = [];
  for (const [mesh, list] of primitives) {
    shapes[mesh] = [];
    for (const primitive of list) shapes[mesh].push(await readShape(source, primitive, materials));
  }
  // Draco data may hold more than its accessors declare.
  checkTotals(source, drawn, ({ mesh }) => shapes[mesh].map((shape) => elementCount(shape.mesh)));

  const poser = new Poser(source, worlds);
  return drawn.flatMap((placement) => shapes[placement.mesh].flatMap((shape) => poser.place(shape, placement)));
}

function checkTotals(
  { gltf, limits }: Source,
  placements: Placement[],
  countsOf: (placement: Placement) => number[],
): void {
  let elements = 0;
  let parts = 0;
  for (const placement of placements) {
    const instances = instanceCount(gltf, placement);
    for (const count of countsOf(placement)) {
      elements += instances * count;
      parts += instances;
    }
    checkTriangles(elements, limits);
    checkParts(parts);
  }
}

class Poser {
  private readonly skeletons = new Map<string, Skeleton>();

  constructor(
    private readonly source: Source,
    private readonly worlds: Matrix[],
  ) {}

  place(shape: Shape, placement: Placement): Part[] {
    const { gltf, budget } = this.source;
    const { node } = placement;
    let { matrix } = placement;
    let mesh = morph(shape, node?.weights ?? gltf.meshes[placement.mesh].weights, budget);
    const influences = node?.skin === undefined ? [] : readInfluences(shape.vertices);
    if (node?.skin !== undefined && influences.length > 0) {
      const skeleton = this.skeleton(node.skin, determinant(matrix) < 0);
      mesh = skin(mesh, influences, skeleton, budget);
      matrix = skeleton.matrix;
    }
    return instanceMatrices(this.source, placement, matrix).map((each) => ({
      mesh,
      material: shape.material,
      matrix: each,
    }));
  }

  private skeleton(index: number, isMirrored: boolean): Skeleton {
    return cached(this.skeletons, `${index} ${isMirrored}`, () =>
      poseSkeleton(this.source, index, this.worlds, isMirrored),
    );
  }
}
