/** Turns what a caller gives into a body and a query. */
import { invalid } from "./error.js";
import { isObject, type JsonObject, kindOf, toPlain } from "./json.js";
import { fitsInQuery, layOver, toQuery } from "./options.js";

export interface Upload {
  /** A Blob or a form, since these can be sent again and cannot change in between. */
  body: Blob | FormData;
  query?: string;
}

type NamedBlob = [name: string, contents: Blob];

const SNIFFED_BYTES = 4096;

export async function toUpload(input: unknown, givenOptions: unknown): Promise<Upload> {
  const options = toPlain("options", givenOptions ?? {});
  const blob = toBlob(input);
  if (blob) return fromBlob(blob, options);
  if (isIterable(input)) return toForm(options, namedBlobs(input));
  if (!isObject(input)) {
    const advice = typeof input === "string" ? " Read the file, or parse the JSON, first." : "";
    throw invalid("input", `Expected a scene, bytes, a Blob or files, not ${kindOf(input)}.${advice}`);
  }
  // A parsed glTF is a model, which would ignore options that were laid into it.
  if ("asset" in input) return fromBlob(toJson(toPlain("input", input)), options);
  if (!("files" in input)) return { body: toJson(layOver(toPlain("input", input), options)) };
  const { scene = {}, files, ...others } = input;
  const [stray] = Object.keys(others);
  if (stray) throw invalid(stray, 'Only "scene" goes beside "files". Put this in the scene, or in the options.');
  return toForm(layOver(toPlain("scene", scene), options), namedBlobs(files));
}

async function fromBlob(blob: Blob, options: JsonObject): Promise<Upload> {
  if (fitsInQuery(options)) return { body: blob, query: toQuery(options) };
  const scene = await readScene(blob);
  return scene ? { body: toJson(layOver(scene, options)) } : toForm(options, [[nameOf(blob) ?? "model", blob]]);
}

/** The scene, if that is what the bytes hold. JSON with an `asset` key is glTF. */
async function readScene(blob: Blob): Promise<JsonObject | undefined> {
  try {
    const start = new Uint8Array(await blob.slice(0, SNIFFED_BYTES).arrayBuffer());
    const decoder = new TextDecoder(encodingOf(start));
    if (!/^\s*\{/.test(decoder.decode(start))) return undefined;
    const json: JsonObject = JSON.parse(decoder.decode(await blob.arrayBuffer()));
    return "asset" in json ? undefined : json;
  } catch {
    // Sent as a file, it gets the server's account of what is wrong with it.
    return undefined;
  }
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xfe || first === 0) return "utf-16be";
  return first === 0xff || second === 0 ? "utf-16le" : "utf-8";
}

function toJson(scene: JsonObject): Blob {
  return new Blob([JSON.stringify(scene)], { type: "application/json" });
}

function toForm(scene: JsonObject, files: NamedBlob[]): Upload {
  const body = new FormData();
  body.append("scene", toJson(scene), "scene.json");
  for (const [name, contents] of files) body.append("file", contents, name);
  return { body };
}

function namedBlobs(files: unknown): NamedBlob[] {
  if (isIterable(files)) {
    return Array.from(files, (file, at) => {
      const name = nameOf(file);
      if (name) return [name, file as Blob];
      throw invalid(`files[${at}]`, 'Expected a File. To name bytes, give { files: { "part.stl": bytes } }.');
    });
  }
  if (!isObject(files)) throw invalid("files", `Expected files, or contents by name, not ${kindOf(files)}.`);
  return Object.entries(files).map(([name, contents]) => {
    const blob = toBlob(contents);
    if (blob) return [name, blob];
    throw invalid(`files[${JSON.stringify(name)}]`, `Expected bytes or a Blob, not ${kindOf(contents)}.`);
  });
}

/** A file that was picked with its folder keeps its path. */
function nameOf(file: unknown): string | undefined {
  return kindOf(file) === "File" ? (file as File).webkitRelativePath || (file as File).name : undefined;
}

function toBlob(value: unknown): Blob | undefined {
  const kind = kindOf(value);
  if (kind === "Blob" || kind === "File") return value as Blob;
  // A Blob cannot be made of shared memory, so that is copied.
  const isShared =
    kind === "SharedArrayBuffer" ||
    (kind === "Uint8Array" && kindOf((value as Uint8Array).buffer) === "SharedArrayBuffer");
  if (isShared) return new Blob([new Uint8Array(value as ArrayBuffer).slice()]);
  return kind === "ArrayBuffer" || kind === "Uint8Array" ? new Blob([value as BlobPart]) : undefined;
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value && !ArrayBuffer.isView(value);
}
