import { resolveCamera } from "../assemble/model-camera.js";
import { type CheckedRequest, finalWarnings, type RenderRequest, readRequest } from "../request/index.js";
import { ignoredOptionWarnings } from "../scene/ignored-options.js";
import { DEFAULT_LIMITS, type Limits } from "../scene/limits.js";
import { suitedToParts } from "../scene/splat-options.js";
import type { BandRenderer, OnProgress } from "./bands.js";
import type { ModelCache } from "./cache/index.js";
import { withCore } from "./core.js";
import { draw } from "./draw.js";
import { backgroundFor, encode } from "./encode.js";
import { loadEnvironment } from "./environment/index.js";
import type { Picture } from "./picture.js";
import { PreparedModel } from "./prepared-model.js";

/**
 * Draws a request on the calling thread. Throws a `RequestError` when the request is at fault.
 *
 * @example
 * const { bytes } = await render({ body: await readFile("part.stl"), query: { width: "256" } });
 */
export async function render(
  request: RenderRequest,
  limits: Limits = DEFAULT_LIMITS,
  onProgress?: OnProgress,
  cache?: ModelCache,
): Promise<Picture> {
  const start = performance.now();
  return renderChecked(await readRequest(request, limits), limits, start, undefined, onProgress, cache);
}

/** `start` is when reading began. When threads draw `bands` of one picture, a helper returns nothing. */
export function renderChecked(
  request: CheckedRequest,
  limits: Limits,
  start: number,
  bands?: undefined,
  onProgress?: OnProgress,
  cache?: ModelCache,
): Promise<Picture>;
export function renderChecked(
  request: CheckedRequest,
  limits: Limits,
  start: number,
  bands: BandRenderer,
  onProgress?: OnProgress,
  cache?: ModelCache,
): Promise<Picture | undefined>;
export async function renderChecked(
  request: CheckedRequest,
  limits: Limits,
  start: number,
  bands?: BandRenderer,
  onProgress?: OnProgress,
  cache?: ModelCache,
): Promise<Picture | undefined> {
  const { files } = request;
  const entry = await cache?.take(request, limits);
  const isModelCached = entry?.wasReused;
  const prepared = entry?.model ?? (await PreparedModel.read(request, limits));
  const model = prepared.assembled;
  const scene = suitedToParts(request.scene, model.parts);
  const camera = resolveCamera(scene.camera, model.cameras);
  const environment = await loadEnvironment({ ...scene, camera }, files);
  const textures = await prepared.texturesFor({ ...scene, camera });
  const warnings = [
    ...ignoredOptionWarnings(request.scene, model.parts, model.usedKeys),
    ...model.warnings,
    ...textures.warnings,
  ];
  // With `strict`, this throws on the warnings so far, before time is spent on drawing.
  finalWarnings(warnings, scene, files);
  const parsed = performance.now();
  const putAway = (): void => (entry ? cache?.put(entry) : prepared.recycle());
  // A helper may not have the model in its own cache.
  if (bands && !bands.modelIsRead(parsed - start + (isModelCached ? prepared.readMs : 0))) {
    putAway();
    return undefined;
  }
  return withCore(async (core) => {
    if (entry) cache?.makeWayFor(entry, core);
    const drawing = draw(
      core,
      { ...scene, camera, background: backgroundFor(scene) },
      model.parts,
      textures,
      environment,
      bands,
      onProgress,
      prepared.steps,
    );
    putAway();
    if (bands?.isHelper) return undefined;
    const allWarnings = finalWarnings([...warnings, ...drawing.warnings], scene, files);
    const drawn = performance.now();
    const bytes = await encode(drawing.pixels, scene);
    return {
      bytes,
      contentType: `image/${scene.format}`,
      timing: {
        parse: parsed - start,
        prepare: drawing.prepareMs,
        render: drawing.renderMs,
        encode: performance.now() - drawn,
      },
      warnings: allWarnings,
      ...(entry && { isModelCached }),
    };
  });
}
