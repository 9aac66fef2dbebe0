import { z } from "zod";
import { facesSchema, sharpEdges } from "./faces.js";
import { closedObject, creaseAngle, type Fault, flatArray, refuse, repairTJunctions } from "./values.js";

const meshKeys = closedObject({
  type: z.literal("mesh").describe("Triangles or polygons given in the scene."),
  positions: flatArray("number", 3).describe("x, y, z for each vertex."),
  indices: flatArray("index", 3)
    .optional()
    .describe("Three a triangle. Without them, the vertices are taken in threes."),
  faces: facesSchema
    .optional()
    .describe("In place of indices. Each is a list of vertex indices, or an outline and its holes."),
  normals: flatArray("number", 3).optional().describe("x, y, z for each vertex."),
  colors: flatArray("number", 3).optional().describe("Linear r, g, b for each vertex."),
  uvs: flatArray("number", 2).optional().describe("u, v for each vertex, with (0, 0) at the image's top left."),
  creaseAngle: creaseAngle.optional().describe("Wins over the scene's creaseAngle."),
  sharpEdges: sharpEdges.optional().describe("Pairs of vertex indices. Normals are not smoothed across these edges."),
  repairTJunctions,
});

export const meshSchema = meshKeys.superRefine((mesh, context) => {
  const { positions, indices, faces } = mesh;
  const vertexCount = positions.length / 3;
  for (const [key, size, inWords] of [
    ["normals", 3, "three"],
    ["colors", 3, "three"],
    ["uvs", 2, "two"],
  ] as const) {
    const [length, expected] = [mesh[key]?.length, size * vertexCount];
    if (length !== undefined && length !== expected) {
      refuse(context, key, `Expected ${expected} numbers, ${inWords} for each vertex, not ${length}.`);
    }
  }
  if (mesh.normals && mesh.sharpEdges?.length) {
    refuse(context, "sharpEdges", 'These shape the normals that are made for a mesh. Remove this key, or "normals".');
  }
  if (indices && faces) refuse(context, "faces", 'Give "indices" or "faces", not both.');
  if (!indices && !faces && vertexCount % 3 !== 0) {
    const message = `Without "indices" or "faces", the vertices are taken in threes, but there are ${vertexCount}.`;
    refuse(context, "positions", message);
  }
  for (const key of ["indices", "faces", "sharpEdges"] as const) {
    const fault = findOutOfRange(mesh[key] ?? [], vertexCount);
    if (fault) refuse(context, [key, ...fault.path], fault.message);
  }
});

type Nested = (number | Nested)[];

function findOutOfRange(indices: Nested, vertexCount: number): Fault | undefined {
  for (let at = 0; at < indices.length; at++) {
    const item = indices[at];
    if (typeof item !== "number") {
      const fault = findOutOfRange(item, vertexCount);
      if (fault) return { ...fault, path: [at, ...fault.path] };
    } else if (item >= vertexCount) {
      const message = `Index ${item} is out of range: there are ${vertexCount} vertices, counted from 0.`;
      return { path: [at], message };
    }
  }
  return undefined;
}
