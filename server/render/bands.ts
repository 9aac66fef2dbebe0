/** One ray-traced picture drawn by several threads, each of which takes the next band that no other has. */

import type { RenderRequest } from "../request/index.js";
import type { Scene } from "../scene/schema.js";
import type { Core } from "./core.js";

/** Both arrays are in memory that the threads share. */
export interface SharedFramebuffer {
  pixels: Uint8Array;
  counters: Int32Array;
}

export interface Frame {
  pixels: Uint8Array;
  /** Whether it shows anything but background. */
  hasCoverage: boolean;
}

/** Indices into `counters`. */
const COUNTERS = [0, 1, 2, 3];
const [BANDS_TAKEN, BANDS_DONE, HAS_COVERAGE, ARE_HELPERS_DISMISSED] = COUNTERS;

const MIN_SAMPLES_PER_THREAD = 2 ** 21;
/** Every thread parses the upload and builds its own BVH. For a larger upload, that costs more than the rays. */
const MAX_UPLOAD_BYTES_PER_SAMPLE = 2;

/** How many threads the picture could keep usefully busy. */
export function usefulThreadCount(scene: Scene, request: RenderRequest): number {
  const hasLines = scene.overlay.length > 0 || scene.shading === "wireframe";
  if (scene.engine !== "raytrace" || hasLines || scene.turntable || scene.views) return 1;
  const samples = scene.width * scene.height * scene.samples;
  const files = [...(request.files ?? []), ...(request.loaded?.files ?? [])];
  const uploads = [request.body, request.scene, ...files.map((file) => file.bytes)];
  if (uploads.reduce((sum, bytes) => sum + (bytes?.length ?? 0), 0) > MAX_UPLOAD_BYTES_PER_SAMPLE * samples) return 1;
  return Math.max(1, Math.floor(samples / MIN_SAMPLES_PER_THREAD));
}

export function createSharedFramebuffer({ width, height }: Pick<Scene, "width" | "height">): SharedFramebuffer {
  return {
    pixels: new Uint8Array(new SharedArrayBuffer(4 * width * height)),
    counters: new Int32Array(new SharedArrayBuffer(4 * COUNTERS.length)),
  };
}

/** Tells the helper threads to stop after their current band. The primary thread draws the rest. */
export function dismissHelpers({ counters }: SharedFramebuffer): void {
  Atomics.store(counters, ARE_HELPERS_DISMISSED, 1);
}

/** Draws one thread's bands into a shared framebuffer. */
export class BandRenderer {
  /** Whether this thread finished the picture's last band. */
  isLast = false;

  constructor(
    private readonly framebuffer: SharedFramebuffer,
    private readonly isHelper: boolean,
  ) {}

  /** Draws bands until none is left. Other threads may still be writing to the frame, unless this one `isLast`. */
  draw(core: Core, view: number, width: number, height: number): Frame {
    const { pixels, counters } = this.framebuffer;
    const address = core.beginBands(view);
    const bandHeight = core.bandHeight();
    const bands = Math.ceil(height / bandHeight);
    while (!(this.isHelper && Atomics.load(counters, ARE_HELPERS_DISMISSED))) {
      const band = Atomics.add(counters, BANDS_TAKEN, 1);
      if (band >= bands) break;
      core.drawBand(band);
      const [start, end] = [band, band + 1].map((each) => 4 * width * Math.min(each * bandHeight, height));
      pixels.set(new Uint8Array(core.memory.buffer, address + start, end - start), start);
      if (core.drewAnything()) Atomics.store(counters, HAS_COVERAGE, 1);
      this.isLast = Atomics.add(counters, BANDS_DONE, 1) === bands - 1;
    }
    return { pixels, hasCoverage: Atomics.load(counters, HAS_COVERAGE) === 1 };
  }
}
