/** The parts of a request's description that several operations share. */

export function optionRefs(optionNames: string[]): object[] {
  return optionNames.map((name) => ({ $ref: `#/components/parameters/${name}` }));
}

/** A model or a scene. `bodies.ts` describes it. */
export const UPLOAD_REF = { $ref: "#/components/requestBodies/Upload" };

/** The `name` in the path of a page's script, style or image. */
export function fileNameParameter(example: string): object {
  return { name: "name", in: "path", required: true, description: "Its name.", schema: { type: "string" }, example };
}
