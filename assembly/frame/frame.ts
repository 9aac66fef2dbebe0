// Draws one picture. Each region (a tile, or a row of pixels) goes through the same stages:
//
//   engine.computeVisibility   the nearest triangle at each sample     → sample buffer
//   linesAndPoints.draw        the model's lines and points            → sample buffer
//   shadingPass.run            fragments, shaded by material           → the film's sums
//   film.resolve               background, alpha and the sRGB curve    → picture
//
// Gaussian splats go over each finished band of regions, hidden by the depths that its samples held.
// Where glass refracts in a raster engine, the tiles near it are first drawn without it, to its backdrop.
// The wireframe and the overlays are then drawn over the whole picture. `Frame` is generic in its engine, so each
// engine gets its own compiled loop, with no virtual call.

import { Backdrop } from "../film/backdrop";
import { createFilm, Film } from "../film/film";
import { createRowSampleBuffer, SampleBuffer } from "../film/sample-buffer";
import { create, mark, release } from "../math/arena";
import { Bytes, zeros } from "../math/arrays";
import { isNull, none } from "../math/none";
import { createDepthBuffer, DepthBuffer } from "../overlay/depth-buffer";
import { drawOverlay, hasOverlay } from "../overlay/overlay";
import { createRaytraceEngine, RaytraceEngine } from "../raytrace/engine";
import { createWhittedIntegrator } from "../raytrace/whitted";
import { createScanlineEngine, ScanlineEngine } from "../scanline/engine";
import { Engine, renderOptions, Shading } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { createShader, Shader } from "../shade/shader";
import { createSplatRasterizer, SplatRasterizer } from "../splats/rasterizer";
import { createTiledEngine, TiledEngine } from "../tiled/engine";
import { createBackdropTile } from "./backdrop-tile";
import { planBackdrop } from "./backdrop-window";
import { createFilmFor } from "./background";
import { binLinesAndPoints, LinesAndPoints } from "./lines-and-points";
import { createShadingPass, ShadingPass } from "./shading-pass";

/** What a frame needs of an engine. It only constrains type parameters: unmanaged classes cannot implement it. */
interface VisibilityEngine {
  samples: SampleBuffer;
  /** Fills in the region that `samples` is at. Returns false if it is empty, and may then leave the cells stale. */
  computeVisibility(): bool;
}

export function drawFrame(view: View): Film {
  const isWireframe = renderOptions.shading === Shading.Wireframe;
  const depthBuffer = hasOverlay() && !isWireframe ? createDepthBuffer(view) : none<DepthBuffer>();
  const film = isWireframe ? drawBackground(view) : drawSurfaces(view, depthBuffer);
  if (hasOverlay()) drawOverlay(view, film, depthBuffer);
  return film;
}

function drawSurfaces(view: View, depthBuffer: DepthBuffer): Film {
  const shader = createShader(view);
  if (renderOptions.engine === Engine.Scanline)
    return drawWith<ScanlineEngine>(createScanlineEngine(view, shader), view, shader, depthBuffer);
  if (renderOptions.engine === Engine.Raytrace)
    return drawWith<RaytraceEngine>(createRaytraceEngine(view), view, shader, depthBuffer);
  return drawWith<TiledEngine>(createTiledEngine(view), view, shader, depthBuffer);
}

function drawWith<E extends VisibilityEngine>(engine: E, view: View, shader: Shader, depthBuffer: DepthBuffer): Film {
  const frame = beginFrame<E>(engine, view, shader, depthBuffer);
  for (let row = 0; row < view.grid.rows; row += engine.samples.maxRows) frame.drawBand(row);
  return frame.film;
}

/** Does all that comes before the first band. */
function beginFrame<E extends VisibilityEngine>(
  engine: E,
  view: View,
  shader: Shader,
  depthBuffer: DepthBuffer,
): Frame<E> {
  const backdrop = world.hasRefractingGlass ? planBackdrop(view) : none<Backdrop>();
  // Scan lines can be neither skipped nor repeated, so that engine borrows the tiled one, which sees the same.
  if (engine instanceof ScanlineEngine && !isNull(backdrop)) {
    const scratch = mark();
    createFrame<TiledEngine>(createTiledEngine(view), view, createShader(view), none<DepthBuffer>()).drawBackdrop(
      backdrop,
    );
    release(scratch);
  }
  const frame = createFrame<E>(engine, view, shader, depthBuffer);
  if (engine instanceof TiledEngine && !isNull(backdrop)) frame.drawBackdrop(backdrop);
  if (!isNull(backdrop)) frame.shadingPass.refract(backdrop);
  if (world.hasSplats) frame.splats = createSplatRasterizer(view);
  return frame;
}

/** As `createRayFrame`, for the tiled engine. Each core draws the whole backdrop for itself. */
export function createTiledFrame(view: View): Frame<TiledEngine> {
  const shader = createShader(view);
  return beginFrame<TiledEngine>(createTiledEngine(view), view, shader, none<DepthBuffer>());
}

/** A ray-traced picture with nothing drawn yet. Its bands may be drawn in any order, and by several cores. */
export function createRayFrame(view: View): Frame<RaytraceEngine> {
  const shader = createShader(view);
  const frame = createFrame<RaytraceEngine>(createRaytraceEngine(view), view, shader, none<DepthBuffer>());
  if (world.hasSplats) frame.splats = createSplatRasterizer(view);
  return frame;
}

@unmanaged
export class Frame<E extends VisibilityEngine> {
  engine: E;
  film: Film;
  shadingPass: ShadingPass;
  linesAndPoints: LinesAndPoints;
  /** Null if there are none, and while the backdrop is drawn. */
  splats: SplatRasterizer;
  depthBuffer: DepthBuffer;
  /** Marks the regions that `drawBackdrop` has finished. Absent unless it has run. */
  private finished: Bytes;

  /** Draws the row of regions that starts at a row of cells. */
  drawBand(row: i32): void {
    const film = this.film;
    const samples = film.samples;
    for (let column = 0; column < samples.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      if (this.finished.exists && this.finished[samples.region]) continue;
      if (this.shadeRegion()) film.resolve();
      else film.resolveEmpty();
    }
    if (!isNull(this.splats)) this.splats.drawOver(film, samples);
  }

  /** Draws what lies behind the nearest refracting glass. Pixels with none are the same in the picture, and are kept. */
  drawBackdrop(backdrop: Backdrop): void {
    const film = this.film;
    const samples = film.samples;
    const compositor = this.shadingPass.compositor;
    const tile = createBackdropTile(film);
    compositor.splitAtGlass(true);
    // The backdrop is made from the sums.
    const writesRuns = this.shadingPass.writesRuns;
    this.shadingPass.writesRuns = false;
    this.finished = zeros<u8>(samples.regionCount);
    for (let row = 0; row < samples.grid.rows; row += samples.maxRows) {
      for (let column = 0; column < samples.grid.columns; column += samples.stride) {
        samples.moveTo(column, row);
        if (!backdrop.window.contains(samples.left, samples.top)) continue;
        const hasGlass = this.shadeRegion() && compositor.metGlass;
        tile.resetWeights();
        if (hasGlass) compositor.subtractHidden(tile.weights);
        tile.store(backdrop);
        film.resolve();
        // Splats need the region's depths again.
        this.finished[samples.region] = u8(!hasGlass && !world.hasSplats);
      }
    }
    this.shadingPass.writesRuns = writesRuns;
    compositor.hasDrawnBackdrop = !world.hasSplats;
    backdrop.finish();
  }

  /** Adds the current region to the film's sums. False if it is empty. */
  private shadeRegion(): bool {
    const samples = this.film.samples;
    const hasGeometry = this.engine.computeVisibility();
    if (!(world.hasLinesOrPoints ? this.linesAndPoints.draw(samples, hasGeometry) : hasGeometry)) return false;
    if (!isNull(this.depthBuffer)) this.depthBuffer.record(samples);
    this.shadingPass.run();
    if (!isNull(this.splats)) this.splats.recordDepth(samples);
    return true;
  }
}

function createFrame<E extends VisibilityEngine>(
  engine: E,
  view: View,
  shader: Shader,
  depthBuffer: DepthBuffer,
): Frame<E> {
  const film = createFilmFor(view, engine.samples);
  const shadingPass = createShadingPass(view, film, shader);
  const frame = create<Frame<E>>();
  frame.engine = engine;
  frame.film = film;
  frame.shadingPass = shadingPass;
  frame.linesAndPoints = world.hasLinesOrPoints ? binLinesAndPoints(view) : none<LinesAndPoints>();
  frame.depthBuffer = depthBuffer;
  if (engine instanceof ScanlineEngine) engine.attach(view, film, shader);
  if (engine instanceof RaytraceEngine) {
    if (renderOptions.shading < Shading.Wireframe)
      shadingPass.whitted = createWhittedIntegrator(shader, renderOptions.bounces, renderOptions.background);
  }
  return frame;
}

function drawBackground(view: View): Film {
  const grid = view.grid;
  const samples = createRowSampleBuffer(grid);
  const film = createFilm(samples, renderOptions.background, renderOptions.isSrgb);
  const splats = world.hasSplats ? createSplatRasterizer(view) : none<SplatRasterizer>();
  for (let row = 0; row < grid.rows; row += samples.maxRows) {
    samples.moveTo(0, row);
    film.resolveEmpty();
    if (!isNull(splats)) splats.drawOver(film, samples);
  }
  return film;
}
