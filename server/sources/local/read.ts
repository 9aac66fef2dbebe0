/** Reads what a user names, which may be a pipe, within the limit on bytes. */
import { open } from "node:fs/promises";
import { getSystemErrorMap } from "node:util";
import { RequestError } from "../../scene/errors.js";
import { refuseUrl } from "./store.js";

export async function readPath(path: string, maxBytes: number): Promise<Uint8Array> {
  refuseUrl(path);
  try {
    const file = await open(path);
    try {
      const stats = await file.stat();
      if (!stats.isFile()) return await readStream(file.createReadStream({ autoClose: false }), maxBytes);
      checkSize(stats.size, maxBytes);
      return await file.readFile();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw error instanceof RequestError ? error : unreadable(path, error);
  }
}

export async function readStream(stream: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    checkSize(size, maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function checkSize(size: number, maxBytes: number): void {
  if (size <= maxBytes) return;
  const detail = `The input is over the limit of ${maxBytes} bytes (SHADELINE_MAX_UPLOAD_BYTES). Use a smaller file.`;
  throw new RequestError("limit_exceeded", detail);
}

export function unreadable(path: string, error: unknown): RequestError {
  const name = JSON.stringify(path);
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ENOENT") return new RequestError("not_found", `There is no file ${name}. Check its spelling.`);
  if (code === "EISDIR") return new RequestError("invalid_request", `${name} is a folder. Name a file in it.`);
  return new RequestError("source_failed", `${name} cannot be read: ${reasonOf(error)}.`);
}

/** The system's words, such as "permission denied", without the call and the path that Node adds. */
export function reasonOf(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}
