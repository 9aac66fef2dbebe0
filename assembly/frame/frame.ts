// One picture, region by region: see, paint, develop. Lines go over the finished picture.

import { createFilm, Film } from "../film/film";
import { groundShadow } from "../film/ground-shadow";
import { createRowSampleBuffer } from "../film/sample-buffer";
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
import { binLinesAndPoints, LinesAndPoints } from "./lines-and-points";
import { createShadingPass, ShadingPass } from "./shading-pass";

export function drawFrame(view: View): Film {
  const isWireframe = renderOptions.shading === Shading.Wireframe;
  const depths = hasOverlay() && !isWireframe ? createDepthBuffer(view) : none<DepthBuffer>();
  const film = isWireframe ? drawBackground(view) : drawSurfaces(view, depths);
  if (hasOverlay()) drawOverlay(view, film, depths);
  return film;
}

function drawSurfaces(view: View, depths: DepthBuffer): Film {
  const shader = createShader(view);
  if (renderOptions.engine === Engine.Scanline)
    return drawWith<ScanlineEngine>(createScanlineEngine(view, shader), view, shader, depths);
  if (renderOptions.engine === Engine.Raytrace)
    return drawWith<RaytraceEngine>(createRaytraceEngine(view), view, shader, depths);
  return drawWith<TiledEngine>(createTiledEngine(view), view, shader, depths);
}

function drawWith<E>(engine: E, view: View, shader: Shader, depths: DepthBuffer): Film {
  const frame = createFrame<E>(engine, view, shader, depths);
  for (let row = 0; row < view.grid.rows; row += engine.samples.maxRows) frame.drawBand(row);
  return frame.film;
}

/** A ray-traced picture with nothing drawn yet. Its bands may be drawn in any order, and by several cores. */
export function createRayFrame(view: View): Frame<RaytraceEngine> {
  const shader = createShader(view);
  return createFrame<RaytraceEngine>(createRaytraceEngine(view), view, shader, none<DepthBuffer>());
}

@unmanaged
export class Frame<E> {
  engine: E;
  film: Film;
  shadingPass: ShadingPass;
  linesAndPoints: LinesAndPoints;
  depths: DepthBuffer;

  /** Draws the row of regions that starts at a row of cells. */
  drawBand(row: i32): void {
    const film = this.film;
    const samples = film.samples;
    for (let column = 0; column < samples.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      const isTouched = this.engine.computeVisibility();
      if (world.hasLinesOrPoints ? this.linesAndPoints.draw(samples, isTouched) : isTouched) {
        if (!isNull(this.depths)) this.depths.record(samples);
        this.shadingPass.run();
        film.resolve();
      } else {
        film.resolveEmpty();
      }
    }
  }
}

function createFrame<E>(engine: E, view: View, shader: Shader, depths: DepthBuffer): Frame<E> {
  const film = createFilm(engine.samples, renderOptions.background, renderOptions.isSrgb);
  if (groundShadow.alphas.exists && renderOptions.shading < Shading.Wireframe) film.enableGroundShadow(view);
  const painter = createShadingPass(view, film, shader);
  const frame = create<Frame<E>>();
  frame.engine = engine;
  frame.film = film;
  frame.shadingPass = painter;
  frame.linesAndPoints = world.hasLinesOrPoints ? binLinesAndPoints(view) : none<LinesAndPoints>();
  frame.depths = depths;
  if (engine instanceof ScanlineEngine) engine.attach(view, film, shader);
  if (engine instanceof RaytraceEngine) {
    if (renderOptions.shading < Shading.Wireframe)
      painter.bounces = createWhittedIntegrator(shader, renderOptions.bounces, renderOptions.background);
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
