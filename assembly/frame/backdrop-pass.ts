// Draws the backdrop that refracting glass reads, before the picture itself. It goes through the picture's own stages,
// but only for the tiles that the glass can look at, and it leaves out the nearest glass and all in front of it.
import { Backdrop, createBackdrop, Window } from "../film/backdrop";
import { Film } from "../film/film";
import { projectVertices } from "../geometry/project";
import { create, mark, release } from "../math/arena";
import { Floats, values } from "../math/arrays";
import { intW, xOf, yOf, zOf } from "../math/lanes";
import { none } from "../math/none";
import { exp2 } from "../math/power";
import { minInt } from "../math/scalar";
import { add, max, min, splat, sub, times, toFloat, ZERO } from "../math/simd";
import { dot } from "../math/vector";
import { SUBPIXELS } from "../scene/grid";
import { materials } from "../scene/material";
import { Parameter } from "../scene/pbr";
import { View } from "../scene/view";
import { world } from "../scene/world";
import { channelIor } from "../shade/pbr/dispersion";
import { blurLevel, frosting } from "../shade/pbr/refraction";
import { createShader } from "../shade/shader";
import { createTiledEngine } from "../tiled/engine";
import { createFilmFor } from "./background";
import { binLinesAndPoints, LinesAndPoints } from "./lines-and-points";
import { createShadingPass } from "./shading-pass";

/** In pixels: a multiple of every tile's side. */
const WINDOW_STEP = 32;
/** The filter reads this many of the blur's widths to each side. */
const FILTER_REACH: f32 = 4;

/** Null if no refracting glass is near the view. */
export function drawBackdrop(view: View): Backdrop {
  const maxThickness = glassDiameter();
  const window = findWindow(view, maxThickness);
  if (window.left >= window.right || window.top >= window.bottom) return none<Backdrop>();
  const backdrop = createBackdrop(window, view.grid.longerSide);
  const scratch = mark();
  drawTiles(view, window, backdrop);
  release(scratch);
  backdrop.finish();
  backdrop.maxThickness = maxThickness;
  return backdrop;
}

/** The diagonal of the box round all refracting glass. A stated thickness may be far more, as 1 is on a tiny mesh. */
function glassDiameter(): f32 {
  let low = splat(Infinity);
  let high = splat(-Infinity);
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    if (!materials[part.material].refracts) continue;
    for (let corner = 3 * part.firstTriangle; corner < 3 * part.endTriangle; corner++) {
      low = min(low, world.positions[world.indices[corner]]);
      high = max(high, world.positions[world.indices[corner]]);
    }
  }
  return sqrt(dot(sub(high, low), sub(high, low)));
}

/** The box round refracting glass on the picture, widened by how far it can bend and blur. */
function findWindow(view: View, maxThickness: f32): Window {
  let low = splat(Infinity);
  let high = splat(-Infinity);
  const projected = projectVertices(view);
  for (let i = 0; i < world.parts.length; i++) {
    const part = world.parts[i];
    const material = materials[part.material];
    if (!material.refracts) continue;
    const roughness = splat(material.pbr.scalar(Parameter.Roughness));
    const blur = FILTER_REACH * xOf(exp2(blurLevel(view, frosting(roughness, channelIor(material, 2)))));
    for (let corner = 3 * part.firstTriangle; corner < 3 * part.endTriangle; corner++) {
      const vertex = world.indices[corner];
      const onScreen = projected[vertex];
      const thickness: f32 = material.hasVolume
        ? Mathf.min(material.pbr.scalar(Parameter.Thickness) * world.thicknessScales[vertex], maxThickness)
        : 0;
      const pixelsPerUnit: f32 = view.orthographic ? 1 / view.pixelSize : zOf(onScreen) / view.pixelSize;
      // A vertex with an outcode has no position, so its triangles may be anywhere.
      const isPlaced = intW(onScreen) === 0;
      const reach = splat(isPlaced ? blur + thickness * pixelsPerUnit : Infinity);
      const position = isPlaced ? times(toFloat(onScreen), 1 / SUBPIXELS) : ZERO;
      low = min(low, sub(position, reach));
      high = max(high, add(position, reach));
    }
  }
  const window = create<Window>();
  const size = f32x4(f32(view.grid.width), f32(view.grid.height), 0, 0);
  low = min(size, max(ZERO, low));
  high = min(size, max(ZERO, high));
  window.left = i32(xOf(low)) & -WINDOW_STEP;
  window.top = i32(yOf(low)) & -WINDOW_STEP;
  window.right = minInt((i32(xOf(high)) + WINDOW_STEP - 1) & -WINDOW_STEP, view.grid.width);
  window.bottom = minInt((i32(yOf(high)) + WINDOW_STEP - 1) & -WINDOW_STEP, view.grid.height);
  return window;
}

/** The engines see the same, and only the tiled one can skip to a window. */
function drawTiles(view: View, window: Window, backdrop: Backdrop): void {
  const engine = createTiledEngine(view);
  const samples = engine.samples;
  const film = createFilmFor(view, samples);
  const shadingPass = createShadingPass(view, film, createShader(view));
  shadingPass.compositor.splitAtGlass(true);
  const linesAndPoints = world.hasLinesOrPoints ? binLinesAndPoints(view) : none<LinesAndPoints>();
  const weights = values<f32>(film.stride * samples.height);
  for (let row = 0; row < view.grid.rows; row += samples.maxRows) {
    for (let column = 0; column < view.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      if (!window.contains(samples.left, samples.top)) continue;
      let hasGeometry = engine.computeVisibility();
      if (world.hasLinesOrPoints) hasGeometry = linesAndPoints.draw(samples, hasGeometry);
      for (let pixel = 0; pixel < film.stride * samples.height; pixel++) weights[pixel] = 1;
      if (hasGeometry) shadingPass.run();
      if (hasGeometry && samples.layers.maxCount > 0) shadingPass.compositor.subtractHidden(weights);
      film.underlay(weights);
      storeTile(film, weights, backdrop);
    }
  }
}

/** Moves a tile from the film's sums to the backdrop. */
function storeTile(film: Film, weights: Floats, backdrop: Backdrop): void {
  const samples = film.samples;
  const level = backdrop.finest;
  const side = 1 << level.shift;
  for (let top = 0, height = samples.height; top < height; top += side) {
    for (let left = 0, width = samples.width; left < width; left += side) {
      let sum = ZERO;
      let weight: f32 = 0;
      for (let y = top; y < minInt(top + side, height); y++) {
        for (let x = left; x < minInt(left + side, width); x++) {
          sum = add(sum, film.sums[y * film.stride + x]);
          weight += weights[y * film.stride + x];
        }
      }
      level.setMean((samples.left + left) >> level.shift, (samples.top + top) >> level.shift, sum, weight);
    }
  }
  memory.fill(film.sums.address, 0, usize(film.stride * samples.height) * sizeof<v128>());
}
