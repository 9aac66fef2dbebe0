// Draws one picture. Each region (a tile, or a row of pixels) goes through the same stages:
//
//   engine.computeVisibility   the nearest triangle at each sample     → sample buffer
//   linesAndPoints.draw        the model's lines and points            → sample buffer
//   shadingPass.run            fragments, shaded by material           → the film's sums
//   film.resolve               background, alpha and the sRGB curve    → picture
//
// Where glass refracts in a raster engine, what lies behind it is drawn first (backdrop-pass.ts).
// The wireframe and the overlays are then drawn over the whole picture. `Frame` is generic in its engine, so each
// engine gets its own compiled loop, with no virtual call.

import { Backdrop } from "../film/backdrop";
import { createFilm, Film } from "../film/film";
import { createRowSampleBuffer, SampleBuffer } from "../film/sample-buffer";
import { create } from "../math/arena";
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
import { createTiledEngine, TiledEngine } from "../tiled/engine";
import { drawBackdrop } from "./backdrop-pass";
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
  // This comes first, so that the frame reuses the memory that drawing it took.
  const backdrop = world.hasRefractingGlass ? drawBackdrop(view) : none<Backdrop>();
  const frame = createFrame<E>(engine, view, shader, depthBuffer);
  if (!isNull(backdrop)) frame.shadingPass.refract(backdrop);
  for (let row = 0; row < view.grid.rows; row += engine.samples.maxRows) frame.drawBand(row);
  return frame.film;
}

/** A ray-traced picture with nothing drawn yet. Its bands may be drawn in any order, and by several cores. */
export function createRayFrame(view: View): Frame<RaytraceEngine> {
  const shader = createShader(view);
  return createFrame<RaytraceEngine>(createRaytraceEngine(view), view, shader, none<DepthBuffer>());
}

@unmanaged
export class Frame<E extends VisibilityEngine> {
  engine: E;
  film: Film;
  shadingPass: ShadingPass;
  linesAndPoints: LinesAndPoints;
  depthBuffer: DepthBuffer;

  /** Draws the row of regions that starts at a row of cells. */
  drawBand(row: i32): void {
    const film = this.film;
    const samples = film.samples;
    for (let column = 0; column < samples.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      const hasGeometry = this.engine.computeVisibility();
      if (world.hasLinesOrPoints ? this.linesAndPoints.draw(samples, hasGeometry) : hasGeometry) {
        if (!isNull(this.depthBuffer)) this.depthBuffer.record(samples);
        this.shadingPass.run();
        film.resolve();
      } else {
        film.resolveEmpty();
      }
    }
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
  for (let row = 0; row < grid.rows; row += samples.maxRows) {
    samples.moveTo(0, row);
    film.resolveEmpty();
  }
  return film;
}
