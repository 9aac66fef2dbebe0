import { existsSync } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { MissingPeer } from "../measure.js";

export const SAMPLES =
  process.env.SHADELINE_SAMPLES || fileURLToPath(new URL("../../../shared/samples", import.meta.url));

/** Public samples that are one GLB each. */
export const REAL_GLBS = [
  "gltf-alpha-blend-mode-test",
  "gltf-car",
  "gltf-fox",
  "gltf-glass-vase-flowers",
  "gltf-normal-tangent-test",
  "gltf-transmission-test",
];

/** Textured models, printing files, scans and small CAD parts. */
export const REAL_FILES = [
  ...REAL_GLBS,
  "gltf-sheen-chair",
  "gltf-spec-gloss-vs-metal-rough",
  "obj-capsule",
  "3mf-cube-gears-prod-req",
  "3mf-lid",
  "obj-fuze",
  "ply-pond-0",
  "stl-featuretype",
  "stl-utah-teapot",
];

export interface SampleFile {
  name: string;
  bytes: Buffer;
}

export interface Upload {
  bytes: Uint8Array;
  contentType?: string;
}

export async function readSample(sample: string): Promise<SampleFile[]> {
  const folder = join(SAMPLES, sample);
  if (!existsSync(folder)) {
    throw new MissingPeer(`The public sample ${sample} is not in ${SAMPLES}. Set SHADELINE_SAMPLES to their folder.`);
  }
  const files: SampleFile[] = [];
  for (const name of await readdir(folder, { recursive: true })) {
    const path = join(folder, name);
    if ((await stat(path)).isFile()) files.push({ name, bytes: await readFile(path) });
  }
  return files;
}

/** The path of the file that refers to the sample's others. */
export async function modelPath(sample: string): Promise<string> {
  const model = (await readSample(sample)).find(({ name }) => /\.(glb|gltf|obj|3mf|ply|stl)$/i.test(name));
  if (!model) throw new Error(`The sample ${sample} has no model file.`);
  return join(SAMPLES, sample, model.name);
}

/** A lone file as it is, and several as a form. */
export async function uploadOf(sample: string): Promise<Upload> {
  const files = await readSample(sample);
  if (files.length === 1) return { bytes: files[0].bytes };
  const form = new FormData();
  for (const { name, bytes } of files) form.append("file", new Blob([Uint8Array.from(bytes)]), name);
  const encoded = new Response(form);
  return { contentType: String(encoded.headers.get("content-type")), bytes: Buffer.from(await encoded.arrayBuffer()) };
}
