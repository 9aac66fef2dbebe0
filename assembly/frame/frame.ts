// One picture, region by region: see, paint, develop. Lines go over the finished picture.

import { createFilm, Film } from "../film/film";
import { ground } from "../film/ground";
import { createRowSamples } from "../film/samples";
import { create } from "../math/arena";
import { isNull, none } from "../math/none";
import { createDepths, Depths } from "../overlay/depths";
import { drawLines, hasLines } from "../overlay/figures";
import { createBounces } from "../raytrace/bounces";
import { createRaytraceEngine, RaytraceEngine } from "../raytrace/engine";
import { createScanlineEngine, ScanlineEngine } from "../scanline/engine";
import { Engine, method, Shading } from "../scene/method";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { createShader, Shader } from "../shade/shader";
import { createTiledEngine, TiledEngine } from "../tiled/engine";
import { binMarks, Marks } from "./lines-and-points";
import { createPainter, Painter } from "./painter";

export function drawFrame(view: View): Film {
  const isWireframe = method.shading === Shading.Wireframe;
  const depths = hasLines() && !isWireframe ? createDepths(view) : none<Depths>();
  const film = isWireframe ? drawBackground(view) : drawSurfaces(view, depths);
  if (hasLines()) drawLines(view, film, depths);
  return film;
}

function drawSurfaces(view: View, depths: Depths): Film {
  const shader = createShader(view);
  if (method.engine === Engine.Scanline)
    return drawWith<ScanlineEngine>(createScanlineEngine(view, shader), view, shader, depths);
  if (method.engine === Engine.Raytrace)
    return drawWith<RaytraceEngine>(createRaytraceEngine(view), view, shader, depths);
  return drawWith<TiledEngine>(createTiledEngine(view), view, shader, depths);
}

function drawWith<E>(engine: E, view: View, shader: Shader, depths: Depths): Film {
  const frame = createFrame<E>(engine, view, shader, depths);
  for (let row = 0; row < view.grid.rows; row += engine.samples.maxRows) frame.drawBand(row);
  return frame.film;
}

/** A ray-traced picture with nothing drawn yet. Its bands may be drawn in any order, and by several cores. */
export function createRayFrame(view: View): Frame<RaytraceEngine> {
  const shader = createShader(view);
  return createFrame<RaytraceEngine>(createRaytraceEngine(view), view, shader, none<Depths>());
}

@unmanaged
export class Frame<E> {
  engine: E;
  film: Film;
  painter: Painter;
  marks: Marks;
  depths: Depths;

  /** Draws the row of regions that starts at a row of cells. */
  drawBand(row: i32): void {
    const film = this.film;
    const samples = film.samples;
    for (let column = 0; column < samples.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      const isTouched = this.engine.see();
      if (world.hasMarks ? this.marks.draw(samples, isTouched) : isTouched) {
        if (!isNull(this.depths)) this.depths.record(samples);
        this.painter.paint();
        film.develop();
      } else {
        film.developEmpty();
      }
    }
  }
}

function createFrame<E>(engine: E, view: View, shader: Shader, depths: Depths): Frame<E> {
  const film = createFilm(engine.samples, method.background, method.isSrgb);
  if (ground.alphas.exists && method.shading < Shading.Wireframe) film.layGround(view);
  const painter = createPainter(view, film, shader);
  const frame = create<Frame<E>>();
  frame.engine = engine;
  frame.film = film;
  frame.painter = painter;
  frame.marks = world.hasMarks ? binMarks(view) : none<Marks>();
  frame.depths = depths;
  if (engine instanceof ScanlineEngine) engine.attach(view, film, shader);
  if (engine instanceof RaytraceEngine) {
    if (method.shading < Shading.Wireframe) painter.bounces = createBounces(shader, method.bounces, method.background);
  }
  return frame;
}

function drawBackground(view: View): Film {
  const grid = view.grid;
  const samples = createRowSamples(grid);
  const film = createFilm(samples, method.background, method.isSrgb);
  for (let row = 0; row < grid.rows; row += samples.maxRows) {
    samples.moveTo(0, row);
    film.developEmpty();
  }
  return film;
}
