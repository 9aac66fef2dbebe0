/**
 * One picture drawn by several threads, each of which takes the next band that no other has.
 *
 * The primary thread starts as if alone, and calls for helpers once they would pay. It depends on none of them: a band
 * that a helper took and does not deliver in time, the primary draws itself.
 */
import type { Scene } from "../scene/schema.js";
import {
  type BandRenderer,
  type Bands,
  costInRays,
  maxThreadCount,
  type OnProgress,
  type SharedFramebuffer,
} from "./bands.js";
import { pathRunCount } from "./paths.js";
import { layOut } from "./sheet.js";

/** Indices into `counters`. `EVENTS` counts deliveries and the dismissal, so that the primary can sleep until either. */
const COUNTERS = [0, 1, 2, 3, 4];
const [NEXT_BAND, BANDS_DELIVERED, HAS_COVERAGE, ARE_HELPERS_DISMISSED, EVENTS] = COUNTERS;

/** A quick machine's time for a simple model. Where drawing proves slower, helpers are called later. */
const MS_PER_RAY = 5e-5;
/** The least that a thread must have to draw, to be worth its messages and copies. */
const MIN_SHARE_MS = 2;

function isPathStill(scene: Scene): boolean {
  return scene.engine === "pathtrace" && layOut(scene).corners.length === 1;
}

/** `pathPixelBytes` is the core's. */
export function sharedBytes(scene: Scene, pathPixelBytes: number): number {
  const { imageWidth, imageHeight } = layOut(scene);
  return imageWidth * imageHeight * (4 + (isPathStill(scene) ? pathPixelBytes : 0));
}

export function createSharedFramebuffer(scene: Scene, pathPixelBytes: number): SharedFramebuffer {
  const { imageWidth, imageHeight, corners } = layOut(scene);
  const bytes = (count: number): Uint8Array => new Uint8Array(new SharedArrayBuffer(count));
  // A model of only splats is drawn in rows of tiles, whatever the engine.
  const maxBands = Math.max(imageHeight, corners.length, isPathStill(scene) ? pathRunCount(scene) : 0);
  const framebuffer = {
    pixels: bytes(4 * imageWidth * imageHeight),
    counters: new Int32Array(new SharedArrayBuffer(4 * COUNTERS.length)),
    isDelivered: bytes(maxBands),
  };
  // The first band is the primary's.
  framebuffer.counters[NEXT_BAND] = 1;
  if (!isPathStill(scene)) return framebuffer;
  const paths = { pixels: bytes(pathPixelBytes * imageWidth * imageHeight), isTraced: bytes(maxBands) };
  return { ...framebuffer, paths };
}

/** Tells the helpers to stop after their current row of tiles or run of pixels. */
export function dismissHelpers({ counters }: SharedFramebuffer): void {
  Atomics.store(counters, ARE_HELPERS_DISMISSED, 1);
  wakePrimary(counters);
}

export function areHelpersDismissed({ counters }: SharedFramebuffer): boolean {
  return Atomics.load(counters, ARE_HELPERS_DISMISSED) === 1;
}

function wakePrimary(counters: Int32Array): void {
  Atomics.add(counters, EVENTS, 1);
  Atomics.notify(counters, EVENTS);
}

/** How the primary thread gets help. */
export interface HelpSource {
  /** A picture with less than this left to draw gets none. */
  minDrawMs: number;
  /** Gives nothing if there is no room for it. */
  createFramebuffer(): SharedFramebuffer | undefined;
  /** Asks for at most `count` helpers. They may come late, or never. */
  call(framebuffer: SharedFramebuffer, count: number): void;
}

export class PrimaryRenderer implements BandRenderer {
  readonly isHelper = false;
  framebuffer?: SharedFramebuffer;
  private mayCall: boolean;
  /** The next band, until the picture is shared. */
  private nextBand = 1;
  /** When a thread that had to read the model would have begun, to be where this one is. */
  private readingBegan = 0;

  constructor(
    private readonly scene: Scene,
    private readonly help: HelpSource,
  ) {
    this.mayCall = maxThreadCount(scene) > 1;
  }

  /** Only the first call counts. */
  callHelpers(count: number): void {
    if (!this.mayCall || count < 1) return;
    this.mayCall = false;
    this.framebuffer = this.help.createFramebuffer();
    if (!this.framebuffer) return;
    this.framebuffer.counters[NEXT_BAND] = this.nextBand;
    this.help.call(this.framebuffer, Math.min(count, maxThreadCount(this.scene) - 1));
  }

  modelIsRead(readMs: number): boolean {
    this.readingBegan = performance.now() - readMs;
    this.callIfWorthIt(MS_PER_RAY * costInRays(this.scene), readMs);
    // Its traced pixels must be in shared memory from the first.
    if (isPathStill(this.scene)) this.mayCall = false;
    return true;
  }

  draw(bands: Bands, onProgress: OnProgress): boolean {
    const { count } = bands;
    const start = performance.now();
    const drawnHere = new Set<number>();
    let hasCoverage = false;
    let longestMs = 0;
    const drawHere = (band: number): void => {
      const bandStart = performance.now();
      hasCoverage = bands.draw(band) || hasCoverage;
      longestMs = Math.max(longestMs, performance.now() - bandStart);
      drawnHere.add(band);
      onProgress(Math.min(1, (drawnHere.size + this.deliveredCount) / count));
    };
    for (let band = 0; band < count; band = this.takeBand()) {
      drawHere(band);
      const msPerBand = (performance.now() - start) / drawnHere.size;
      this.callIfWorthIt(msPerBand * (count - drawnHere.size), start - this.readingBegan);
    }
    const { framebuffer } = this;
    if (!framebuffer) return hasCoverage;

    this.awaitDeliveries(framebuffer, count - drawnHere.size, longestMs);
    for (let band = 0; band < count; band++) {
      if (drawnHere.has(band)) continue;
      if (Atomics.load(framebuffer.isDelivered, band)) bands.collect(band, framebuffer.pixels);
      else drawHere(band);
    }
    dismissHelpers(framebuffer);
    onProgress(1);
    return hasCoverage || Atomics.load(framebuffer.counters, HAS_COVERAGE) === 1;
  }

  private get deliveredCount(): number {
    return this.framebuffer ? Atomics.load(this.framebuffer.counters, BANDS_DELIVERED) : 0;
  }

  private takeBand(): number {
    return this.framebuffer ? Atomics.add(this.framebuffer.counters, NEXT_BAND, 1) : this.nextBand++;
  }

  /** A helper draws its first band after `lagMs`. The threads share what is left by then. */
  private callIfWorthIt(drawMs: number, lagMs: number): void {
    if (drawMs >= this.help.minDrawMs)
      this.callHelpers(Math.floor((drawMs - lagMs) / Math.max(lagMs / 2, MIN_SHARE_MS)));
  }

  /** Waits no longer than it would take to draw a band here. */
  private awaitDeliveries(framebuffer: SharedFramebuffer, expected: number, bandMs: number): void {
    const until = performance.now() + bandMs;
    for (;;) {
      const events = Atomics.load(framebuffer.counters, EVENTS);
      if (this.deliveredCount === expected || areHelpersDismissed(framebuffer)) return;
      if (Atomics.wait(framebuffer.counters, EVENTS, events, until - performance.now()) === "timed-out") return;
    }
  }
}

export class HelperRenderer implements BandRenderer {
  readonly isHelper = true;
  /** Leaves a frame unfinished when dismissed. */
  readonly withinFrame: BandRenderer = {
    isHelper: false,
    modelIsRead: () => true,
    draw: ({ count, draw }) => {
      let hasCoverage = false;
      for (let band = 0; band < count && this.isWanted; band++) hasCoverage = draw(band) || hasCoverage;
      return hasCoverage;
    },
  };

  constructor(readonly framebuffer: SharedFramebuffer) {}

  get isWanted(): boolean {
    return !areHelpersDismissed(this.framebuffer);
  }

  modelIsRead(): boolean {
    return this.isWanted;
  }

  draw(bands: Bands): boolean {
    const { counters, pixels, isDelivered } = this.framebuffer;
    while (this.isWanted) {
      const band = Atomics.add(counters, NEXT_BAND, 1);
      if (band >= bands.count) break;
      const hasCoverage = bands.draw(band);
      if (!this.isWanted) break;
      bands.deliver(band, pixels);
      if (hasCoverage) Atomics.store(counters, HAS_COVERAGE, 1);
      Atomics.store(isDelivered, band, 1);
      Atomics.add(counters, BANDS_DELIVERED, 1);
      wakePrimary(counters);
    }
    return Atomics.load(counters, HAS_COVERAGE) === 1;
  }
}
