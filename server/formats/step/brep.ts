/** Meshes the exact bodies of an assembly, each as finely as its size in the picture needs. */

import { cached } from "../../parsing/cached.js";
import type { Limits } from "../../scene/limits.js";
import { transformPoint } from "../../scene/matrix.js";
import { times } from "../../scene/vector.js";
import type { ReadContext } from "../format.js";
import type { Body, Instance } from "./assembly.js";
import { BodyFile, closureOf } from "./body-file.js";
import { Box } from "./box.js";
import { real } from "./exchange-file.js";
import type { Face } from "./faces.js";
import { countUnmeshed, facesOf, type Occt, type OcctNode, occtReader, pixelsAcross, tessellation } from "./occt.js";
import { triple } from "./placement.js";
import { unmeshedWarnings } from "./problems.js";

const reader = occtReader("STEP");

/** The library searches all of a file's shapes for each face, so bodies go to it a few at a time. */
const BATCH = { entities: 50_000, bodies: 64 };
const MIN_FRACTION = 1 / 16;

interface Job {
  /** The model's, in millimetres. */
  unit: number;
  limits: Limits;
  context: ReadContext;
}

/** What a body's entities say before it is meshed. */
interface Survey {
  /** Round its vertices. The body reaches past it by about its largest radius at most. */
  box: Box;
  radius: number;
  /** An entity that it uses and the file lacks. */
  missing?: string;
}

/** Calls `take` with the faces of each body, in millimetres, and returns warnings. */
export async function meshBodies(
  instances: Instance[],
  { unit, limits, context }: Job,
  take: (body: Body, faces: Face[]) => void,
): Promise<string[]> {
  const surveys = new Map<Body, Survey>();
  const whole = new Box();
  let largest = 0;
  for (const { body, matrix } of instances) {
    const { box, radius } = cached(surveys, body, () => survey(body));
    if (box.size > 0) for (const corner of [box.min, box.max]) whole.add(transformPoint(matrix, corner));
    largest = Math.max(largest, 2 * radius);
  }
  // A gentle curve's radius says nothing of the model's size.
  const size = Math.max(whole.size, Math.min(largest, 4 * whole.size || Infinity));
  const pixels = pixelsAcross(context, size / unit);

  const warnings: string[] = [];
  for (const [body, { missing }] of surveys) {
    if (!missing) continue;
    warnings.push(`The body ${body.item} is not drawn: it uses the entity ${missing}, which is not defined.`);
    surveys.delete(body);
    take(body, []);
  }
  if (surveys.size === 0) return warnings;

  let unmeshed = 0;
  await reader.use((occt) => {
    for (const [batch, fraction] of batchesOf(surveys, whole.size)) {
      for (const [index, faces] of meshFile(occt, batch, fraction * pixels, limits).entries()) {
        const body = batch.bodies[index];
        if (faces.length === 0) warnings.push(`The body ${body.item} could not be meshed, and is not drawn.`);
        unmeshed += countUnmeshed(faces);
        take(body, faces);
      }
    }
  });
  return [...warnings, ...unmeshedWarnings(unmeshed)];
}

/** Files of bodies that span about the same fraction of the model, with that fraction. */
function* batchesOf(surveys: Map<Body, Survey>, size: number): Generator<[BodyFile, number]> {
  const open = new Map<number, BodyFile>();
  for (const [body, { box, radius }] of surveys) {
    const share = box.size > 0 ? (box.size + 2 * radius) / size : 1;
    const fraction = share < 1 ? Math.max(MIN_FRACTION, 4 ** Math.ceil(Math.log2(share) / 2)) : 1;
    const batch = cached(open, fraction, () => new BodyFile());
    batch.add(body);
    if (batch.entityCount < BATCH.entities && batch.bodies.length < BATCH.bodies) continue;
    open.delete(fraction);
    yield [batch, fraction];
  }
  for (const [fraction, batch] of open) yield [batch, fraction];
}

function meshFile(occt: Occt, file: BodyFile, pixels: number, limits: Limits): Face[][] {
  const { root, meshes = [] } = occt.ReadStepFile(file.bytes(), tessellation(pixels));
  const nodes = new Map(root?.children.map((node) => [node.name, node]));
  return file.baseColors.map((baseColor, index) => {
    const own = meshIndices(nodes.get(String(index))).map((at) => meshes[at]);
    const faces = facesOf(own, limits, (label) => file.colorOf(label));
    for (const face of faces) face.color ??= baseColor;
    return faces;
  });
}

function survey(body: Body): Survey {
  const { file } = body.source;
  const found: Survey = { box: new Box(), radius: 0 };
  for (const entity of closureOf(body)) {
    const [type = ""] = file.types(entity);
    if (!file.record(entity)) found.missing ??= entity;
    else if (type === "VERTEX_POINT") found.box.add(times(triple(file.fields(file.fields(entity)[1])[1]), body.unit));
    else if (/^(CIRCLE|ELLIPSE|SPHERICAL_SURFACE|TOROIDAL_SURFACE)$/.test(type)) {
      found.radius = Math.max(found.radius, body.unit * real(file.fields(entity)[2]));
    }
  }
  return found;
}

function meshIndices(node: OcctNode | undefined): number[] {
  return node ? [...node.meshes, ...node.children.flatMap(meshIndices)] : [];
}
