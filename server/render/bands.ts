/**
 * One picture drawn by several threads, each of which takes the next band that no other has. A band is a row of tiles
 * in the ray tracer. In the path tracer it is a run of pixels, or a whole frame where there are several.
 */

import type { RenderRequest } from "../request/index.js";
import type { Scene } from "../scene/schema.js";
import { type Core, withCore } from "./core.js";
import { layOut } from "./sheet.js";

/** All arrays are in memory that the threads share. */
export interface SharedFramebuffer {
  pixels: Uint8Array;
  counters: Int32Array;
  /** For one path-traced frame. See `TracedPixels`. */
  paths?: { pixels: Uint8Array; counts: Int32Array };
}

export interface Frame {
  pixels: Uint8Array;
  /** Whether it shows anything but background. */
  hasCoverage: boolean;
}

/** Told how much has been drawn, from 0 to 1. */
export type OnProgress = (fraction: number) => void;

/** Indices into `counters`. */
const COUNTERS = [0, 1, 2, 3];
const [BANDS_TAKEN, BANDS_DONE, HAS_COVERAGE, ARE_HELPERS_DISMISSED] = COUNTERS;

const MIN_RAYS_PER_THREAD = 2 ** 21;
/** A path costs about eight times what a ray tracer's sample does. */
const RAYS_PER_PATH = 8;
/** Every thread parses the upload and builds its own BVH. For a larger upload, that costs more than the rays. */
const MAX_UPLOAD_BYTES_PER_RAY = 2;
/** Their floats then take 1 GiB. */
const MAX_SHARED_PATH_PIXELS = 4096 ** 2;

/** Whether the picture is one that the ray tracer can draw a band at a time. */
export function hasRayBands({ engine, overlay, shading }: Scene): boolean {
  return engine === "raytrace" && overlay.length === 0 && shading !== "wireframe";
}

/** How many threads the picture could keep usefully busy. */
export function usefulThreadCount(scene: Scene, request: RenderRequest): number {
  const tracesPaths = scene.engine === "pathtrace";
  if (!tracesPaths && (!hasRayBands(scene) || scene.turntable || scene.views)) return 1;
  const { width, height, corners } = layOut(scene);
  if (tracesPaths && corners.length === 1 && width * height > MAX_SHARED_PATH_PIXELS) return 1;
  const rays = corners.length * width * height * scene.samples * (tracesPaths ? RAYS_PER_PATH : 1);
  const files = [...(request.files ?? []), ...(request.loaded?.files ?? [])];
  const uploads = [request.body, request.scene, ...files.map((file) => file.bytes)];
  if (uploads.reduce((sum, bytes) => sum + (bytes?.length ?? 0), 0) > MAX_UPLOAD_BYTES_PER_RAY * rays) return 1;
  const threads = Math.max(1, Math.floor(rays / MIN_RAYS_PER_THREAD));
  return corners.length > 1 ? Math.min(threads, corners.length) : threads;
}

export async function createSharedFramebuffer(scene: Scene): Promise<SharedFramebuffer> {
  const { imageWidth, imageHeight, corners } = layOut(scene);
  const bytes = (perPixel: number): Uint8Array =>
    new Uint8Array(new SharedArrayBuffer(perPixel * imageWidth * imageHeight));
  const integers = (count: number): Int32Array => new Int32Array(new SharedArrayBuffer(4 * count));
  const framebuffer = { pixels: bytes(4), counters: integers(COUNTERS.length) };
  if (scene.engine !== "pathtrace" || corners.length > 1) return framebuffer;
  return withCore((core) => ({
    ...framebuffer,
    paths: { pixels: bytes(core.pathPixelBytes()), counts: integers(Math.ceil(imageHeight / core.pathTileSide())) },
  }));
}

export function sharedBytes({ pixels, paths }: SharedFramebuffer): number {
  return pixels.length + (paths?.pixels.length ?? 0);
}

/** Tells the helper threads to stop after their current band. The primary thread draws the rest. */
export function dismissHelpers({ counters }: SharedFramebuffer): void {
  Atomics.store(counters, ARE_HELPERS_DISMISSED, 1);
}

/** One thread's part in drawing into a shared framebuffer. Others may still be writing to it, unless this `isLast`. */
export class BandRenderer {
  /** Whether this thread finished the picture's last band. */
  isLast = false;

  constructor(
    readonly framebuffer: SharedFramebuffer,
    private readonly isHelper: boolean,
  ) {}

  get hasCoverage(): boolean {
    return Atomics.load(this.framebuffer.counters, HAS_COVERAGE) === 1;
  }

  /** The bands, out of `count`, that fall to this thread. Call `finish` after each. */
  *take(count: number): Generator<number> {
    const { counters } = this.framebuffer;
    while (!(this.isHelper && Atomics.load(counters, ARE_HELPERS_DISMISSED))) {
      const band = Atomics.add(counters, BANDS_TAKEN, 1);
      if (band >= count) return;
      yield band;
    }
  }

  /** Gives the fraction of the bands that all threads have finished. */
  finish(count: number, hasCoverage: boolean): number {
    const { counters } = this.framebuffer;
    if (hasCoverage) Atomics.store(counters, HAS_COVERAGE, 1);
    const done = Atomics.add(counters, BANDS_DONE, 1) + 1;
    this.isLast = done === count;
    return done / count;
  }
}

export function drawRayBands(
  core: Core,
  view: number,
  { width, height, bands, onProgress }: { width: number; height: number; bands?: BandRenderer; onProgress: OnProgress },
): Frame {
  const address = core.beginBands(view);
  const picture = (): Uint8Array => new Uint8Array(core.memory.buffer, address, 4 * width * height);
  const bandHeight = core.bandHeight();
  const count = Math.ceil(height / bandHeight);
  for (const band of bands?.take(count) ?? Array(count).keys()) {
    core.drawBand(band);
    const [start, end] = [band, band + 1].map((each) => 4 * width * each * bandHeight);
    bands?.framebuffer.pixels.set(picture().subarray(start, end), start);
    onProgress(bands?.finish(count, core.drewAnything()) ?? (band + 1) / count);
  }
  return { pixels: bands?.framebuffer.pixels ?? picture(), hasCoverage: bands?.hasCoverage ?? core.drewAnything() };
}
