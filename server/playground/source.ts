/** Sorts the files that the user gave into a scene's text and the files that go with it. */
import { parseTree } from "jsonc-parser";

export interface Source {
  name: string;
  sceneText: string;
  files: File[];
}

/** A textarea is too slow for more. */
const MAX_SCENE_BYTES = 2 ** 20;
const MODEL_SCENE = '{\n  "width": 960,\n  "height": 960,\n  "camera": { "margin": 0.12 }\n}\n';

export async function readSource(given: File[], modelExtensions: string[]): Promise<Source> {
  if (given.length === 0) throw new Error("There are no files in this folder.");
  for (const file of given.filter(({ name }) => /\.json$/i.test(name))) {
    const sceneText = decode(new Uint8Array(await file.arrayBuffer()));
    if (isModelJson(sceneText)) continue;
    if (file.size > MAX_SCENE_BYTES) {
      throw new Error(`${file.name} is over 1 MiB, too much to edit here. Draw it with "shadeline render" or curl.`);
    }
    return { name: file.name, sceneText, files: given.filter((other) => other !== file) };
  }
  const isModel = ({ name }: File) => [...modelExtensions, "zip"].some((end) => name.toLowerCase().endsWith(`.${end}`));
  // The root of a model in several files is usually the one with the shortest path.
  const [{ name } = given[0]] = given.filter(isModel).sort((a, b) => a.name.length - b.name.length);
  return { name, sceneText: MODEL_SCENE, files: given };
}

/** A glTF has an "asset", and SOG's meta.json has "means". */
function isModelJson(text: string): boolean {
  const keys = ["asset", "means"];
  const mayBe = keys.some((key) => text.includes(`"${key}"`));
  return mayBe && (parseTree(text)?.children ?? []).some((property) => keys.includes(property.children?.[0]?.value));
}

/** Windows tools save JSON as UTF-16 too. Its first character is a byte order mark or ASCII. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xfe || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  return new TextDecoder(first === 0xff || second === 0 ? "utf-16le" : "utf-8").decode(bytes);
}
