/** Meshes the exact bodies of an assembly, each as finely as its size in the picture needs. */

import { cached } from "../../parsing/cached.js";
import { unreadable } from "../../parsing/problems.js";
import { transformPoint } from "../../scene/matrix.js";
import type { Vec3 } from "../../scene/model.js";
import { length, subtract, times } from "../../scene/vector.js";
import type { ReadContext } from "../format.js";
import type { Body, Instance } from "./assembly.js";
import { BodyFile } from "./body-file.js";
import { entities, real } from "./exchange-file.js";
import type { Face } from "./faces.js";
import { type FaceReader, type OcctNode, occtReader, tessellation } from "./occt.js";
import { triple } from "./placement.js";

const reader = occtReader("STEP");

/** The library searches all of a file's shapes for each face, so bodies go to it a few at a time. */
const BATCH = { entities: 50_000, bodies: 64 };
const MIN_FRACTION = 1 / 16;

/** Calls `take` with the faces of each body, in millimetres. */
export async function meshBodies(
  instances: Instance[],
  context: ReadContext,
  faces: FaceReader,
  take: (body: Body, faces: Face[]) => void,
): Promise<void> {
  const extents = new Map<Body, Extent>();
  const whole = new Box();
  for (const { body, matrix } of instances) {
    const { box } = cached(extents, body, () => extentOf(body));
    if (box.size > 0) for (const corner of [box.min, box.max]) whole.add(transformPoint(matrix, corner));
  }
  await reader.use((occt) => {
    const mesh = (batch: BodyFile, fraction: number): void => {
      if (batch.missing.length > 0) throw unreadable(`The STEP entity ${batch.missing[0]} is used but not defined.`);
      const { root, meshes = [] } = occt.ReadStepFile(batch.bytes(), tessellation(context, fraction));
      const nodes = new Map(root?.children.map((node) => [node.name, node]));
      for (const [index, body] of batch.bodies.entries()) {
        const own = meshIndices(nodes.get(String(index))).map((at) => meshes[at]);
        const read = faces.read(own, (label) => batch.colorOf(label));
        for (const face of read) face.color ??= batch.baseColors[index];
        take(body, read);
      }
    };
    const batches = new Map<number, BodyFile>();
    for (const [body, { box, radius }] of extents) {
      const share = box.size > 0 ? (box.size + 2 * radius) / whole.size : 1;
      const fraction = share < 1 ? Math.max(MIN_FRACTION, 4 ** Math.ceil(Math.log2(share) / 2)) : 1;
      const batch = cached(batches, fraction, () => new BodyFile());
      batch.add(body, body.source.file.closure(entities([body.item, body.context ?? ""])));
      if (batch.entityCount < BATCH.entities && batch.bodies.length < BATCH.bodies) continue;
      mesh(batch, fraction);
      batches.delete(fraction);
    }
    for (const [fraction, batch] of batches) mesh(batch, fraction);
  });
}

/** A body reaches past the box round its vertices by about its largest radius at most. */
interface Extent {
  box: Box;
  radius: number;
}

function extentOf({ source: { file }, item, unit }: Body): Extent {
  const extent = { box: new Box(), radius: 0 };
  for (const entity of file.closure([item])) {
    const [type] = file.types(entity);
    if (type === "VERTEX_POINT") extent.box.add(times(triple(file.fields(file.fields(entity)[1])[1]), unit));
    else if (/^(CIRCLE|ELLIPSE|SPHERICAL_SURFACE|TOROIDAL_SURFACE)$/.test(type)) {
      extent.radius = Math.max(extent.radius, unit * real(file.fields(entity)[2]));
    }
  }
  return extent;
}

function meshIndices(node: OcctNode | undefined): number[] {
  return node ? [...node.meshes, ...node.children.flatMap(meshIndices)] : [];
}

class Box {
  readonly min: Vec3 = [Infinity, Infinity, Infinity];
  readonly max: Vec3 = [-Infinity, -Infinity, -Infinity];

  get size(): number {
    return this.min[0] <= this.max[0] ? length(subtract(this.max, this.min)) : 0;
  }

  add(point: Vec3): void {
    for (const [axis, value] of point.entries()) {
      this.min[axis] = Math.min(this.min[axis], value);
      this.max[axis] = Math.max(this.max[axis], value);
    }
  }
}
