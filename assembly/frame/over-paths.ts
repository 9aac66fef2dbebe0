// What paths cannot hit, drawn over a path-traced picture: the model's own lines and points, its splats, and the
// overlays. The tiled engine finds where surfaces hide them.

import { NO_TRIANGLE } from "../film/cell";
import { createFilm, Film } from "../film/film";
import { SampleBuffer } from "../film/sample-buffer";
import { isNull, none } from "../math/none";
import { isplat, ZERO } from "../math/simd";
import { createDepthBuffer, DepthBuffer } from "../overlay/depth-buffer";
import { drawOverlay, hasOverlay } from "../overlay/overlay";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { createShader } from "../shade/shader";
import { createSplatRasterizer } from "../splats/rasterizer";
import { createTiledEngine, TiledEngine } from "../tiled/engine";
import { binLinesAndPoints, LinesAndPoints } from "./lines-and-points";
import { createShadingPass, ShadingPass } from "./shading-pass";

export function needsDrawingOverPaths(): bool {
  return world.hasLinesOrPoints || world.hasSplats || hasOverlay();
}

export function drawOverPaths(view: View, film: Film): void {
  const engine = createTiledEngine(view);
  const samples = engine.samples;
  const depthBuffer = hasOverlay() ? createDepthBuffer(view) : none<DepthBuffer>();
  const linesAndPoints = world.hasLinesOrPoints ? binLinesAndPoints(view) : none<LinesAndPoints>();
  const layer = createFilm(samples, ZERO, renderOptions.isSrgb);
  const shadingPass = createShadingPass(view, layer, createShader(view));
  for (let row = 0; row < view.grid.rows; row += samples.maxRows) {
    for (let column = 0; column < view.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      const hasSurfaces = engine.computeVisibility();
      if (hasSurfaces && !isNull(depthBuffer)) depthBuffer.record(samples);
      if (isNull(linesAndPoints)) continue;
      if (hasSurfaces) keepOnlyDepth(samples);
      if (linesAndPoints.draw(samples, hasSurfaces)) shadingPass.run();
      layer.resolve();
    }
  }
  if (!isNull(linesAndPoints)) film.overlay(layer.picture);
  if (world.hasSplats) drawSplats(view, film, engine, linesAndPoints, shadingPass);
  if (hasOverlay()) drawOverlay(view, film, depthBuffer);
}

function drawSplats(view: View, film: Film, engine: TiledEngine, lines: LinesAndPoints, pass: ShadingPass): void {
  const samples = engine.samples;
  const splats = createSplatRasterizer(view);
  for (let row = 0; row < view.grid.rows; row += samples.maxRows) {
    for (let column = 0; column < view.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      const hasSurfaces = engine.computeVisibility();
      if (!(isNull(lines) ? hasSurfaces : lines.draw(samples, hasSurfaces))) continue;
      // Only shading tells where a layer is opaque.
      if (world.hasLayers && samples.layers.maxCount > 0) pass.run();
      splats.recordDepth(samples);
    }
    splats.drawOver(film, samples);
  }
}

/** The surfaces then hide what lies behind them, and are not shaded. */
function keepOnlyDepth(samples: SampleBuffer): void {
  for (let i = 0, end = samples.rows * samples.stride; i < end; i++) samples.cells[i].triangles = isplat(NO_TRIANGLE);
  if (!isNull(samples.layers)) samples.layers.clear();
}
