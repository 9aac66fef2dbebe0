import { z } from "zod";
import { closedObject, creaseAngle, flatArray, refuse } from "./values.js";

const meshKeys = closedObject({
  type: z.literal("mesh").describe("Triangles given in the scene."),
  positions: flatArray("number", 3).describe("x, y, z for each vertex."),
  indices: flatArray("index", 3)
    .optional()
    .describe("Three a triangle. Without them, the vertices are taken in threes."),
  normals: flatArray("number", 3).optional().describe("x, y, z for each vertex."),
  colors: flatArray("number", 3).optional().describe("Linear r, g, b for each vertex."),
  creaseAngle: creaseAngle.optional().describe("Wins over the scene's creaseAngle."),
});

export const meshSchema = meshKeys.superRefine((mesh, context) => {
  const { positions, indices } = mesh;
  const vertexCount = positions.length / 3;
  for (const key of ["normals", "colors"] as const) {
    const length = mesh[key]?.length ?? positions.length;
    if (length !== positions.length) {
      refuse(context, key, `Expected ${positions.length} numbers, three for each vertex, not ${length}.`);
    }
  }
  if (!indices) {
    const message = `Without "indices", the vertices are taken in threes, but there are ${vertexCount}.`;
    if (vertexCount % 3 !== 0) refuse(context, "positions", message);
    return;
  }
  const bad = indices.findIndex((index) => index >= vertexCount);
  if (bad >= 0) {
    const message = `Index ${indices[bad]} is out of range: there are ${vertexCount} vertices, counted from 0.`;
    refuse(context, ["indices", bad], message);
  }
});
