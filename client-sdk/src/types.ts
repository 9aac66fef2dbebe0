import type { components } from "./api.js";

type Schemas = components["schemas"];

export type Scene = Schemas["Scene"];
export type SceneObject = Schemas["SceneObject"];
export type Camera = Schemas["Camera"];
export type Light = Schemas["Light"];
export type Geometry = Schemas["Geometry"];
export type Material = Schemas["Material"];
export type Transform = Schemas["Transform"];
export type Facts = Schemas["Facts"];
export type Job = Schemas["Job"];
export type JobReceipt = Schemas["JobReceipt"];
export type Timing = Schemas["Timing"];
export type Problem = Schemas["Problem"];
export type FieldError = Schemas["FieldError"];

/** How to draw: every key of a scene but its objects. */
export type Options = Omit<Scene, "objects">;

/** Lets an argument be written `as const`. */
export type Frozen<T> = T extends ArrayBufferView ? T : { readonly [Key in keyof T]: Frozen<T[Key]> };

/** A Blob and a File, spelt so that Node's fit too in a project that has the DOM's types. */
type AnyBlob = Pick<Blob, "size" | "type" | "arrayBuffer">;
type AnyFile = AnyBlob & Pick<File, "name">;

export type Bytes = Uint8Array | ArrayBufferLike | AnyBlob;

/** Files with their own names, or contents by name. */
export type Files = Iterable<AnyFile> | Readonly<Record<string, Bytes>>;

/** A scene, a file's contents, a model with its side files, or a scene with the files that it names. */
export type Input = Frozen<Scene> | Bytes | Iterable<AnyFile> | { scene?: Frozen<Scene>; files: Files };

export interface Picture {
  /** The encoded image: a `Uint8Array`, spelt so that `new Blob([bytes])` compiles in every TypeScript 5. */
  bytes: ReturnType<Uint8Array["slice"]>;
  /** Such as `image/png`. */
  contentType: string;
  /** What was left out of the picture, such as a missing texture. */
  warnings: string[];
  /** Milliseconds by stage, on the server. */
  timing: Timing;
}

export interface ClientSettings {
  /** One of the server's `SHADELINE_API_KEYS`. */
  apiKey?: string | undefined;
  /** The server's `SHADELINE_SIGNING_KEY`, for `thumbnailUrl`. Keep it out of web pages. */
  signingKey?: string | undefined;
  /** How long a call may take, with its retries. By default there is no limit. */
  timeoutMs?: number | undefined;
  /** How often to try again after a 502, a 503 or a network failure. Default 2. */
  retries?: number | undefined;
  /** Used in place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface CallSettings {
  /** Ends the call with the code `aborted`. */
  signal?: AbortSignal | undefined;
  /** Ends the call with the code `timeout`. Wins over the client's. */
  timeoutMs?: number | undefined;
}

export interface WaitSettings extends CallSettings {
  /** Told how much has been drawn, from 0 to 1, each time the running job is asked, and 1 when it is done. */
  onProgress?: ((fraction: number) => void) | undefined;
}

export interface UrlSettings {
  /** When the signed URL stops working: a date, or Unix seconds. */
  expires?: Date | number | undefined;
}
