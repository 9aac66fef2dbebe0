/** The bodies that /render, /inspect and /jobs take. */
import { FORMAT_NAMES } from "../../formats/names.js";
import type { SceneInput } from "../../scene/schema.js";
import { schemaRef } from "./shapes.js";

const SCENES: Record<string, { summary: string; value: SceneInput }> = {
  studio: {
    summary: "A shape in the studio look",
    value: {
      objects: [{ geometry: { type: "torus" }, material: { color: "goldenrod", metallic: 1, roughness: 0.3 } }],
    },
  },
  lights: {
    summary: "A placed camera and lights of your own",
    value: {
      width: 640,
      height: 480,
      shading: "gouraud",
      background: "#202028",
      camera: { position: [0, 1, 4], fov: 40 },
      lights: [
        { type: "ambient", intensity: 0.1 },
        { type: "point", position: [3, 4, 5] },
      ],
      objects: [{ geometry: { type: "sphere" }, material: { color: "tomato", specular: [0.5, 0.5, 0.5] } }],
    },
  },
  mesh: {
    summary: "A mesh of polygons, from four sides",
    value: {
      views: ["front", "right", "top", "iso"],
      overlay: ["edges"],
      objects: [
        {
          geometry: {
            type: "mesh",
            positions: [-1, 0, -1, 1, 0, -1, 1, 0, 1, -1, 0, 1, 0, 1.5, 0],
            faces: [
              [0, 1, 2, 3],
              [1, 0, 4],
              [2, 1, 4],
              [3, 2, 4],
              [0, 3, 4],
            ],
          },
        },
      ],
    },
  },
};

const OBJ = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n";
const FILE = { type: "string", format: "binary" };

export const UPLOAD = {
  required: true,
  description:
    "The content decides what the body is, and `Content-Type` is not read. A model is " +
    `${FORMAT_NAMES}, ` +
    "or a zip of models with their side files. JSON is a scene, unless it has an `asset` key, which makes it " +
    "glTF. The body, and any file in it, may be gzipped, with or without `Content-Encoding: gzip`.",
  content: {
    "application/json": { schema: schemaRef("Scene"), examples: SCENES },
    "application/octet-stream": { schema: { ...FILE, description: "A model or a zip." } },
    "model/obj": { schema: { type: "string" }, examples: { obj: { summary: "A model as text", value: OBJ } } },
    "multipart/form-data": {
      schema: {
        type: "object",
        properties: {
          scene: {
            type: "string",
            contentMediaType: "application/json",
            contentSchema: schemaRef("Scene"),
            description: "A scene as JSON. Without objects, the models among the files are drawn.",
            examples: ['{"width":256}'],
          },
          file: { type: "array", items: FILE, description: "Models and side files, each known by its file name." },
        },
      },
    },
  },
};
