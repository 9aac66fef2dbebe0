/** Makes a request of a model or scene on disk, with every file that it needs. */
import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { listReferences } from "../../formats/index.js";
import { type RenderRequest, readOptions } from "../../request/index.js";
import { applyQuery, mergeOptions, type Query } from "../../request/query.js";
import { sceneInFile } from "../../request/scene-json.js";
import { RequestError } from "../../scene/errors.js";
import { isJsonObject, type JsonObject } from "../../scene/json.js";
import type { Limits } from "../../scene/limits.js";
import type { Scene } from "../../scene/schema.js";
import type { FileCacheOptions, SourceFile } from "../file-cache.js";
import { type Gathered, gather, toLoaded } from "../gather.js";
import { LocalStore } from "./store.js";

export interface LoadOptions {
  limits: Limits;
  defaults?: JsonObject;
  /** Options that win over a scene's own: as values, and as text. */
  options?: JsonObject;
  query?: Query;
}

export interface Input {
  /** Side files are looked for beside it. It need not exist if its content is given. */
  path: string;
  bytes?: Uint8Array;
  scene?: JsonObject;
}

export interface LocalRequest {
  request: RenderRequest;
  format: Scene["format"];
  /** The checked options. */
  scene: Scene;
  isScene: boolean;
  /** Every file that was read, including the input. */
  files: (SourceFile & { path: string })[];
}

export type ReuseOptions = Pick<FileCacheOptions, "infoCache" | "skipsUnchanged" | "skipsHash" | "preloaded">;

export async function load(input: Input, loadOptions: LoadOptions, reuse: ReuseOptions = {}): Promise<LocalRequest> {
  const { limits, defaults, query } = loadOptions;
  const path = resolve(input.path);
  const store = new LocalStore(dirname(path));
  const cacheOptions: FileCacheOptions = { ...reuse, store, scan, maxBytes: limits.maxUploadBytes };
  const first = await takeInput({ ...input, path }, cacheOptions);
  const written = input.scene ?? (first[0].bytes && sceneInFile(first[0].bytes));

  const json = mergeOptions(loadOptions.options ?? {}, written ?? { file: basename(path) });
  const scene = readOptions(json, { query, defaults }, limits);
  const images = imagesOf([scene, ...scene.objects]);
  const inWorkingFolder = imagesOf(optionsOf(loadOptions)).filter((name) => images.includes(name) && existsSync(name));
  // A scene is among the sources too, so that images are looked for beside it.
  const sources = [path, ...(written ? modelsOf(scene) : []), ...inWorkingFolder.map((name) => resolve(name))];
  const beside = images.filter((name) => !inWorkingFolder.includes(name));
  const preloaded = [...new Set([...first, ...(reuse.preloaded ?? [])])];
  const gathered = await gather({ sources, beside }, { ...cacheOptions, preloaded });

  const files = [...gathered.files.values()].map((file) => ({ ...file, path: store.pathOf(file.address) }));
  if (written) gathered.files.delete(basename(path));
  for (const name of inWorkingFolder) addAlias(gathered, resolve(name), name);
  const request = { json, defaults, loaded: toLoaded(gathered) };
  return { request, format: scene.format, scene, isScene: written !== undefined, files };
}

async function scan(bytes: Uint8Array, isLibrary: boolean): ReturnType<FileCacheOptions["scan"]> {
  return { bytes, references: await listReferences(bytes, isLibrary) };
}

/** The input, and then any side files that came with it. */
async function takeInput({ path, bytes, scene }: Input, cacheOptions: FileCacheOptions): Promise<SourceFile[]> {
  const given = {
    address: cacheOptions.store.locate(path),
    bytes: bytes ?? new Uint8Array(),
    hash: "",
    references: {},
  };
  const files = bytes || scene ? [given] : [...(await gather({ sources: [path] }, cacheOptions)).files.values()];
  if (!scene && files[0].bytes?.length === 0) throw new RequestError("empty_model", "The input is empty.");
  return files;
}

function modelsOf({ file, objects }: Scene): string[] {
  const named = objects.map(({ geometry }) =>
    geometry.type === "model" ? (geometry.file ?? geometry.url) : undefined,
  );
  return [...new Set([file, ...named])].filter((name) => name !== undefined);
}

/** What the caller set, as opposed to a scene's file. */
function optionsOf({ options, query = {}, defaults = {} }: LoadOptions): JsonObject[] {
  const given = { ...options };
  applyQuery(given, query);
  return [given, defaults];
}

function imagesOf(holders: { material?: unknown; environment?: unknown }[]): string[] {
  const names = holders.flatMap(({ material, environment }) => [
    isJsonObject(material) && material.texture,
    isJsonObject(environment) && environment.file,
  ]);
  return [...new Set(names)].filter((name) => typeof name === "string");
}

/** Names start at the input's folder, so a file from the working folder is also given the name that was typed. */
function addAlias({ files, names }: Gathered, source: string, typed: string): void {
  const file = files.get(names.get(source) as string) as SourceFile;
  if (files.get(typed) !== file) files.set(typed, { ...file, bytes: file.bytes && new Uint8Array(file.bytes) });
}
