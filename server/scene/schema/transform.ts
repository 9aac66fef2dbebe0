import { z } from "zod";
import { closedObject, flatArray, oneOrThree, refuseKeys, vec3 } from "./values.js";

const matrix = flatArray("number", 1)
  .refine((m) => m.length === 16, { error: "Expected 16 numbers, by columns.", abort: true })
  .refine(
    (m) => m[3] === 0 && m[7] === 0 && m[11] === 0 && Math.abs(m[15] - 1) < 1e-6,
    "The bottom row must be 0, 0, 0, 1. The numbers go by columns, so a translation is in items 12, 13 and 14.",
  );

export const transformSchema = closedObject({
  scale: oneOrThree(z.number()).describe("Applied first: one factor, or one for each axis."),
  rotation: vec3.describe("Applied second: degrees about x, then y, then z."),
  position: vec3.describe("Applied last."),
  matrix: matrix.describe("Sixteen numbers by columns, in place of the other keys."),
})
  .partial()
  .superRefine((transform, context) => {
    if (!transform.matrix) return;
    const message = '"matrix" is the whole transform. Give it alone, or leave it out.';
    refuseKeys(context, transform, ["position", "rotation", "scale"], message);
  });

export type Transform = z.output<typeof transformSchema>;
