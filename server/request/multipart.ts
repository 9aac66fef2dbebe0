/** Splits a multipart body that is already in memory. Parts are views of it, not copies. */
import { isUtf8 } from "node:buffer";
import { Busboy } from "@fastify/busboy";
import { legacyDecoder } from "../files/spellings.js";
import { quote, RequestError } from "../scene/errors.js";
import { MAX_FILES } from "../scene/limits.js";
import { claimMemory } from "../scene/memory.js";
import { isOption } from "./query.js";

export interface NamedFile {
  name: string;
  bytes: Uint8Array;
}

export interface Form {
  scene?: Uint8Array;
  files: NamedFile[];
}

interface FormPart {
  field: string;
  fileName?: string;
  chunks: Buffer[];
}

const SNIFFED_BYTES = 4096;
const FIRST_DELIMITER = /(?:^|\n)--([ -~]{1,200}?)[ \t]*\r?\ncontent-[a-z-]+:/i;
const EMPTY_FORM = /^\s*--([!-~]{1,200})--\s*$/;
const FILE_NAME = /;[ \t]*filename=(?:"((?:[^"\\]|\\.)+)"|([^";\r]+))/i;
const FIELD_NAME = /;[ \t]*name=(?:"((?:[^"\\]|\\.)+)"|([^";\r]+))/i;

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Read from the body and not from Content-Type, which callers often overwrite by hand, losing the boundary. */
export function findBoundary(body: Uint8Array): string | undefined {
  const start = asBuffer(body).toString("latin1", 0, SNIFFED_BYTES);
  return (FIRST_DELIMITER.exec(start) ?? EMPTY_FORM.exec(start))?.[1];
}

export async function readForm(body: Uint8Array, boundary: string): Promise<Form> {
  const form: Form = { files: [] };
  const parts = await splitParts(body, boundary);
  restoreLegacyNames(parts, asBuffer(body), boundary);
  for (const { field, fileName, chunks } of parts) {
    if (chunks.length > 1) claimMemory(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
    const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    // What a browser sends for a file input that was left empty.
    if (!fileName && bytes.length === 0) continue;
    if (field === "scene") {
      if (form.scene) throw new RequestError("invalid_request", 'Two parts are named "scene". Send one.');
      form.scene = bytes;
    } else if (!fileName && field !== "file" && isOption(field)) {
      const detail = `The part ${quote(field)} is an option. Put options in the query string or in the "scene" part.`;
      throw new RequestError("invalid_request", detail);
    } else {
      form.files.push({ name: fileName || field, bytes });
    }
  }
  return form;
}

/** Busboy reads every name as UTF-8, which loses those in a legacy code page. They are taken from the headers again. */
function restoreLegacyNames(parts: FormPart[], body: Buffer, boundary: string): void {
  const garbled = parts.filter(({ field, fileName }) => (fileName || field).includes("\ufffd"));
  if (garbled.length === 0) return;
  const names = legacyNames(body, boundary);
  const decode = legacyDecoder(names, "windows-1252");
  const unused = names.map((bytes) => ({ bytes, asUtf8: bytes.toString() }));
  for (const part of garbled) {
    const at = unused.findIndex(({ asUtf8 }) => asUtf8 === (part.fileName || part.field));
    if (at >= 0) part.fileName = decode(unused.splice(at, 1)[0].bytes);
  }
}

/** The name of each part, where it is not UTF-8. */
function legacyNames(body: Buffer, boundary: string): Buffer[] {
  const names: Buffer[] = [];
  const delimiter = `--${boundary}`;
  for (let at = body.indexOf(delimiter), count = 0; at >= 0 && count <= MAX_FILES; count++) {
    const [header] = body.toString("latin1", at, at + SNIFFED_BYTES).split("\r\n\r\n", 1);
    const [, quoted, bare = ""] = FILE_NAME.exec(header) ?? FIELD_NAME.exec(header) ?? [];
    const name = Buffer.from(quoted?.replace(/\\([\\"])/g, "$1") ?? bare, "latin1");
    if (!isUtf8(name)) names.push(name);
    at = body.indexOf(`\n${delimiter}`, at + 1);
  }
  return names;
}

function splitParts(body: Uint8Array, boundary: string): Promise<FormPart[]> {
  return new Promise((resolve, reject) => {
    const parts: FormPart[] = [];
    const broken = () => {
      const detail = "The multipart body is cut off or malformed. It needs CRLF line ends and a closing boundary.";
      reject(new RequestError("invalid_request", detail));
    };
    const parser = new Busboy({
      headers: { "content-type": `multipart/form-data; boundary=${JSON.stringify(boundary)}` },
      isPartAFile: () => true,
      preservePath: true,
      limits: { parts: MAX_FILES },
    });
    parser.on("file", (field, stream, fileName) => {
      const chunks: Buffer[] = [];
      parts.push({ field: field ?? "", fileName, chunks });
      stream.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", broken);
    });
    parser.on("partsLimit", () => {
      reject(
        new RequestError("limit_exceeded", `The request has over ${MAX_FILES} parts. Send only the files needed.`),
      );
    });
    parser.on("error", broken).on("finish", () => resolve(parts));
    parser.end(asBuffer(body));
  });
}
