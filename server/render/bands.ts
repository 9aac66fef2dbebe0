/**
 * A picture as bands that can be drawn in any order. A band is a row of tiles, a run of pixels in the path tracer, or a
 * whole frame where there are several. `shared-bands.ts` deals them to several threads.
 */

import type { RenderRequest } from "../request/index.js";
import type { Scene } from "../scene/schema.js";
import type { Core } from "./core.js";
import { layOut } from "./sheet.js";

export interface Frame {
  pixels: Uint8Array;
  /** Whether it shows anything but background. */
  hasCoverage: boolean;
}

/** Told how much has been drawn, from 0 to 1. */
export type OnProgress = (fraction: number) => void;

/** All arrays are in memory that the threads share. */
export interface SharedFramebuffer {
  /** The bands that helpers have drawn. */
  pixels: Uint8Array;
  counters: Int32Array;
  /** For each band, 1 once a helper has put it in `pixels`. */
  isDelivered: Uint8Array;
  /** For one path-traced frame. See `TracedPixels`. */
  paths?: { pixels: Uint8Array; isTraced: Uint8Array };
}

export interface Bands {
  count: number;
  /** Says whether this thread has drawn anything but background so far. Drawing a band twice does no harm. */
  draw(band: number): boolean;
  /** Copies the band that was just drawn to the shared pixels. */
  deliver(band: number, shared: Uint8Array): void;
  /** Copies another thread's band from the shared pixels into this thread's picture. */
  collect(band: number, shared: Uint8Array): void;
}

/** One thread's part in a picture that may be shared. */
export interface BandRenderer {
  /** A helper ends with no picture of its own. */
  readonly isHelper: boolean;
  /** Absent while the picture is not shared. */
  readonly framebuffer?: SharedFramebuffer;
  /** For the bands within a frame, where whole frames are shared. */
  readonly withinFrame?: BandRenderer;
  /** `readMs` is how long another thread would take to get this far. False if this thread is no longer wanted. */
  modelIsRead(readMs: number): boolean;
  /** Says whether the picture shows anything but background. */
  draw(bands: Bands, onProgress: OnProgress): boolean;
}

/** A path costs about eight times what a ray tracer's sample does, and that eight times a rasterized one. */
const RAYS_PER_SAMPLE: Record<Scene["engine"], number> = { tiled: 1 / 8, scanline: 1 / 8, raytrace: 1, pathtrace: 8 };
const MIN_RAYS_PER_THREAD = 2 ** 21;
/** Every thread parses the upload and builds its own BVH. For a larger upload, that costs more than the rays. */
const MAX_UPLOAD_BYTES_PER_RAY = 2;
/** Their floats then take 1 GiB. */
const MAX_SHARED_PATH_PIXELS = 4096 ** 2;

/** Whether a frame has rows of tiles. Scan lines follow from each other, and an overlay needs the whole frame's depths. */
export function hasTileBands({ engine, overlay, shading }: Scene): boolean {
  return (engine === "tiled" || engine === "raytrace") && overlay.length === 0 && shading !== "wireframe";
}

/** The most threads that the picture can be divided among. */
export function maxThreadCount(scene: Scene): number {
  const { width, height, corners } = layOut(scene);
  if (corners.length > 1) return corners.length;
  const hasBands = scene.engine === "pathtrace" ? width * height <= MAX_SHARED_PATH_PIXELS : hasTileBands(scene);
  return hasBands ? Infinity : 1;
}

/** The work of drawing, as far as the options tell it, in the ray tracer's camera rays. */
export function costInRays(scene: Scene): number {
  const { width, height, corners } = layOut(scene);
  return corners.length * width * height * scene.samples * RAYS_PER_SAMPLE[scene.engine];
}

/** How many threads a picture is sure to keep busy, even before its model is read. */
export function usefulThreadCount(scene: Scene, request: RenderRequest): number {
  const rays = costInRays(scene);
  const files = [...(request.files ?? []), ...(request.loaded?.files ?? [])];
  const uploads = [request.body, request.scene, ...files.map((file) => file.bytes)];
  if (uploads.reduce((sum, bytes) => sum + (bytes?.length ?? 0), 0) > MAX_UPLOAD_BYTES_PER_RAY * rays) return 1;
  return Math.min(Math.max(1, Math.floor(rays / MIN_RAYS_PER_THREAD)), maxThreadCount(scene));
}

/** Draws the bands that fall to `renderer`, or all if there is none. Says whether they show anything but background. */
export function drawBands(bands: Bands, renderer: BandRenderer | undefined, onProgress: OnProgress): boolean {
  if (renderer) return renderer.draw(bands, onProgress);
  let hasCoverage = false;
  for (let band = 0; band < bands.count; band++) {
    hasCoverage = bands.draw(band) || hasCoverage;
    onProgress((band + 1) / bands.count);
  }
  return hasCoverage;
}

export function drawTileBands(
  core: Core,
  view: number,
  { width, height, bands, onProgress }: { width: number; height: number; bands?: BandRenderer; onProgress: OnProgress },
): Frame {
  const address = core.beginBands(view);
  const picture = (): Uint8Array => new Uint8Array(core.memory.buffer, address, 4 * width * height);
  const bandHeight = core.bandHeight();
  const bandBytes = 4 * width * bandHeight;
  const copy = (band: number, from: Uint8Array, to: Uint8Array): void =>
    to.set(from.subarray(band * bandBytes, (band + 1) * bandBytes), band * bandBytes);
  const rows: Bands = {
    count: Math.ceil(height / bandHeight),
    draw(band) {
      core.drawBand(band);
      return core.drewAnything();
    },
    deliver: (band, shared) => copy(band, picture(), shared),
    collect: (band, shared) => copy(band, shared, picture()),
  };
  const hasCoverage = drawBands(rows, bands, onProgress);
  return { pixels: picture(), hasCoverage };
}
