// One picture, region by region: see, paint, develop. Lines go over the finished picture.

import { createFilm, Film } from "../film/film";
import { ground } from "../film/ground";
import { createSamples, Samples } from "../film/samples";
import { createDepths, Depths } from "../lines/depths";
import { drawLines, hasLines } from "../lines/figures";
import { binMarks, Marks } from "../marks/marks";
import { isNull, none } from "../math/pool";
import { createBounces } from "../raytrace/bounces";
import { createRaytraceEngine, RaytraceEngine } from "../raytrace/engine";
import { createScanlineEngine, ScanlineEngine } from "../scanline/engine";
import { SUBPIXEL_BITS } from "../scene/grid";
import { Engine, method, Shading } from "../scene/method";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { createShader, Shader } from "../shade/shader";
import { createTiledEngine, TiledEngine } from "../tiled/engine";
import { createPainter } from "./painter";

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
  const samples: Samples = engine.samples;
  const film = createFilm(samples, method.background, method.isSrgb);
  if (ground.alphas.exists && method.shading < Shading.Wireframe) film.layGround(view);
  const painter = createPainter(view, film, shader);
  const marks = world.hasMarks ? binMarks(view) : none<Marks>();
  if (engine instanceof ScanlineEngine) engine.attach(view, film, shader);
  if (engine instanceof RaytraceEngine) {
    if (method.shading < Shading.Wireframe) painter.bounces = createBounces(shader, method.bounces, method.background);
  }

  for (let row = 0; row < view.grid.rows; row += samples.maxRows) {
    for (let column = 0; column < view.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      const isTouched = engine.see();
      if (world.hasMarks ? marks.draw(samples, isTouched) : isTouched) {
        if (!isNull(depths)) depths.record(samples);
        painter.paint();
        film.develop();
      } else {
        film.developEmpty();
      }
    }
  }
  return film;
}

function drawBackground(view: View): Film {
  const grid = view.grid;
  const samples = createSamples(grid, grid.columns, 1 << (SUBPIXEL_BITS - grid.rowShift));
  const film = createFilm(samples, method.background, method.isSrgb);
  for (let row = 0; row < grid.rows; row += samples.maxRows) {
    samples.moveTo(0, row);
    film.developEmpty();
  }
  return film;
}
