/**
 * One path-traced frame. Pixels are traced in short runs, in the order of reading, and kept as floats. Once a row of
 * tiles and its margin have been traced, the thread that finished them denoises and resolves it.
 */
import { gridSamples } from "../scene/schema/method.js";
import type { Scene } from "../scene/schema.js";
import { type BandRenderer, type Bands, drawBands, type Frame, type OnProgress } from "./bands.js";
import type { Core } from "./core.js";
import { createView, type Viewpoint } from "./stage/camera.js";

/** About a tenth of a second, which is how long a helper takes to leave, and the last thread to finish. */
const SAMPLES_PER_RUN = 2 ** 16;
const MAX_RUN_PIXELS = 2 ** 12;
/** Lines, points and overlays are rasterized, and more samples would not show. */
const MAX_RASTER_SAMPLES = 16;

export interface PathFrameOptions extends Pick<Scene, "width" | "height" | "samples" | "denoise"> {
  bands?: BandRenderer;
  onProgress: OnProgress;
}

export function drawPaths(core: Core, viewpoint: Viewpoint, options: PathFrameOptions): Frame {
  const { width, height, samples, denoise, bands, onProgress } = options;
  const view = createView(core, core.makeGrid(width, height, 1), viewpoint);
  core.beginPaths(view, samples);
  const address = core.beginPathPicture(view, samples, denoise);
  const picture = (): Uint8Array => new Uint8Array(core.memory.buffer, address, 4 * width * height);
  const traced = new TracedPixels(core, options);

  const shared = bands?.framebuffer?.pixels;
  const runs: Bands = {
    count: pathRunCount(options),
    draw(run) {
      for (const row of traced.trace(run)) {
        const [start, end] = traced.resolve(row);
        shared?.set(picture().subarray(4 * start, 4 * end), 4 * start);
      }
      return core.drewAnything();
    },
    // A run has no finished pixels of its own. Every thread shares the rows that it resolves.
    deliver() {},
    collect() {},
  };
  const hasCoverage = drawBands(runs, bands, onProgress);
  if (bands?.isHelper) return { pixels: picture(), hasCoverage };

  if (shared) picture().set(shared);
  if (core.needsDrawingOverPaths()) {
    const grid = core.makeGrid(width, height, gridSamples(Math.min(samples, MAX_RASTER_SAMPLES)));
    core.drawOverPathPicture(createView(core, grid, viewpoint));
  }
  return { pixels: picture(), hasCoverage: core.drewAnything() || hasCoverage };
}

export function pathRunCount({ width, height, samples }: Pick<Scene, "width" | "height" | "samples">): number {
  return Math.ceil((width * height) / pixelsPerRun(samples));
}

function pixelsPerRun(samples: number): number {
  return Math.min(SAMPLES_PER_RUN / samples, MAX_RUN_PIXELS);
}

/**
 * Threads that share a picture keep all its pixels in shared memory. One thread alone keeps, in a ring, only those that
 * the next row of tiles will read, so its memory follows the picture's width.
 */
class TracedPixels {
  private readonly runPixels: number;
  private readonly pixelBytes: number;
  private readonly side: number;
  private readonly margin: number;
  /** In pixels. */
  private readonly capacity: number;
  /** A function, since a view of the core's memory is lost when that grows. */
  private readonly ring: () => Uint8Array;
  /** For each run. */
  private readonly isTraced: Uint8Array;
  /** The address of one run's pixels. */
  private readonly scratch: number;

  constructor(
    private readonly core: Core,
    private readonly options: PathFrameOptions,
  ) {
    const { width, samples, bands } = options;
    const runCount = pathRunCount(options);
    this.runPixels = pixelsPerRun(samples);
    this.pixelBytes = core.pathPixelBytes();
    this.side = core.pathTileSide();
    this.margin = core.pathTileMargin();
    this.scratch = core.makePathPixels(this.runPixels);
    const shared = bands?.framebuffer?.paths;
    const runsKept = Math.ceil((width * (this.side + 2 * this.margin)) / this.runPixels) + 1;
    this.capacity = this.runPixels * (shared ? runCount : Math.min(runsKept, runCount));
    this.isTraced = shared?.isTraced ?? new Uint8Array(runCount);
    const address = shared ? 0 : core.makePathPixels(this.capacity);
    this.ring = () => shared?.pixels ?? this.inCore(address, this.capacity);
  }

  /** Gives the rows of tiles that this run completes. */
  trace(run: number): number[] {
    const { core, scratch } = this;
    const { width, height, samples } = this.options;
    const first = run * this.runPixels;
    const count = Math.min(this.runPixels, width * height - first);
    this.inCore(scratch, count).fill(0);
    core.tracePaths(scratch, first, count, 0, samples);
    core.finishPaths(scratch, count, samples);
    this.ring().set(this.inCore(scratch, count), (first % this.capacity) * this.pixelBytes);

    Atomics.store(this.isTraced, run, 1);
    return [...Array(Math.ceil(height / this.side)).keys()].filter((row) => {
      const [start, end] = this.rowsRead(row).map((y) => (y * width) / this.runPixels);
      return run + 1 > start && run < end && this.areTraced(Math.floor(start), Math.ceil(end));
    });
  }

  /** From the end, where a missing run most likely is. */
  private areTraced(firstRun: number, endRun: number): boolean {
    for (let run = endRun - 1; run >= firstRun; run--) if (!Atomics.load(this.isTraced, run)) return false;
    return true;
  }

  /** Writes a row of tiles to the core's picture, and gives the range of its pixels. */
  resolve(row: number): [start: number, end: number] {
    const { core, side, margin } = this;
    const { width, height } = this.options;
    const [firstY, endY] = this.rowsRead(row);
    const top = row * side;
    const windowSide = side + 2 * margin;
    for (let left = 0; left < width; left += side) {
      const window = this.inCore(core.clearPathWindow(), windowSide ** 2);
      const [firstX, endX] = [Math.max(0, left - margin), Math.min(width, left + side + margin)];
      for (let y = firstY; y < endY; y++) {
        const at = (y - top + margin) * windowSide + firstX - left + margin;
        this.copy(y * width + firstX, endX - firstX, window.subarray(at * this.pixelBytes));
      }
      core.resolvePathTile(left, top);
    }
    return [top * width, Math.min(top + side, height) * width];
  }

  private rowsRead(row: number): [first: number, end: number] {
    const { side, margin } = this;
    return [Math.max(0, row * side - margin), Math.min(this.options.height, (row + 1) * side + margin)];
  }

  private copy(first: number, count: number, to: Uint8Array): void {
    const start = first % this.capacity;
    const beforeWrap = Math.min(count, this.capacity - start);
    to.set(this.ring().subarray(start * this.pixelBytes, (start + beforeWrap) * this.pixelBytes));
    if (beforeWrap < count) this.copy(0, count - beforeWrap, to.subarray(beforeWrap * this.pixelBytes));
  }

  private inCore(address: number, pixels: number): Uint8Array {
    return new Uint8Array(this.core.memory.buffer, address >>> 0, pixels * this.pixelBytes);
  }
}
