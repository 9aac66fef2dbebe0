import { detailOf } from "../assemble/detail.js";
import { assemble } from "../assemble/index.js";
import { recycle } from "../formats/index.js";
import { type CheckedRequest, finalWarnings, type RenderRequest, readRequest } from "../request/index.js";
import { ignoredOptionWarnings } from "../scene/ignored-options.js";
import { DEFAULT_LIMITS, type Limits } from "../scene/limits.js";
import type { BandRenderer, OnProgress } from "./bands.js";
import { withCore } from "./core.js";
import { draw } from "./draw.js";
import { backgroundFor, encode } from "./encode.js";
import { loadEnvironment } from "./environment/index.js";
import type { Picture } from "./picture.js";
import { loadTextures } from "./textures.js";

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
): Promise<Picture> {
  const start = performance.now();
  return renderChecked(await readRequest(request, limits), limits, start, undefined, onProgress);
}

/** `start` is when reading began. When threads draw `bands` of one picture, a helper returns nothing. */
export function renderChecked(
  request: CheckedRequest,
  limits: Limits,
  start: number,
  bands?: undefined,
  onProgress?: OnProgress,
): Promise<Picture>;
export function renderChecked(
  request: CheckedRequest,
  limits: Limits,
  start: number,
  bands: BandRenderer,
  onProgress?: OnProgress,
): Promise<Picture | undefined>;
export async function renderChecked(
  { scene, files }: CheckedRequest,
  limits: Limits,
  start: number,
  bands?: BandRenderer,
  onProgress?: OnProgress,
): Promise<Picture | undefined> {
  const model = await assemble(scene, files, limits, false, detailOf(scene));
  const environment = await loadEnvironment({ ...scene, camera: model.camera }, files);
  const textures = await loadTextures({ ...scene, camera: model.camera }, model.parts);
  const warnings = [
    ...ignoredOptionWarnings(scene, model.parts, model.usedKeys),
    ...model.warnings,
    ...textures.warnings,
  ];
  // With `strict`, this throws on the warnings so far, before time is spent on drawing.
  finalWarnings(warnings, scene, files);
  const parsed = performance.now();
  if (bands && !bands.modelIsRead(parsed - start)) return undefined;
  return withCore(async (core) => {
    const drawing = draw(
      core,
      { ...scene, camera: model.camera, background: backgroundFor(scene) },
      model.parts,
      textures,
      environment,
      bands,
      onProgress,
    );
    recycle(model.parts);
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
    };
  });
}
