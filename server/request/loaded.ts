/** Models that a scene names by `url`. Rendering reads no disk and no network, so its caller loads them. */
import { RequestError } from "../scene/errors.js";
import type { Scene } from "../scene/schema.js";
import type { NamedFile } from "./multipart.js";

export interface Loaded {
  /** Models and their side files. Each has a buffer of its own, which is moved to the worker. */
  files: NamedFile[];
  /** The name among `files` for each `url`. */
  names: Map<string, string>;
}

export interface PendingUrls {
  urls: string[];
  /** The names of the files that the request already has. */
  takenNames: string[];
}

/** Thrown for URLs that are not loaded yet. A caller that can load them does so, and tries again. */
export class UrlsNotLoaded extends RequestError {
  constructor(readonly wanted: PendingUrls) {
    const settings = "SHADELINE_FILES_ROOT or SHADELINE_ALLOWED_ORIGINS";
    super("forbidden_source", `A model's "url" is loaded only by a server with ${settings}. Send the file itself.`);
  }
}

/** Turns each `url` into the `file` that was loaded for it. */
export function useLoaded(scene: Scene, loaded: Loaded | undefined, sent: ReadonlyMap<string, unknown>): void {
  const urls = new Set<string>();
  for (const { geometry } of scene.objects) {
    if (geometry.type !== "model" || geometry.url === undefined) continue;
    geometry.file = loaded?.names.get(geometry.url);
    if (geometry.file === undefined) urls.add(geometry.url);
  }
  if (urls.size > 0) throw new UrlsNotLoaded({ urls: [...urls], takenNames: [...sent.keys()] });
}

export function mapLoaded(loaded: Loaded | undefined, change: (bytes: Uint8Array) => Uint8Array): Loaded | undefined {
  return loaded && { ...loaded, files: loaded.files.map(({ name, bytes }) => ({ name, bytes: change(bytes) })) };
}
