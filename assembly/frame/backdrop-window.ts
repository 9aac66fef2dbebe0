// Finds the part of the picture that refracting glass can look at, which is all that the backdrop must hold.
import { Backdrop, createBackdrop, Window } from "../film/backdrop";
import { projectVertices } from "../geometry/project";
import { create } from "../math/arena";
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

/** In pixels: a multiple of every tile's side. */
const WINDOW_STEP = 32;
/** The filter reads this many of the blur's widths to each side. */
const FILTER_REACH: f32 = 4;

/** A backdrop with nothing drawn yet. Null if no refracting glass is near the view. */
export function planBackdrop(view: View): Backdrop {
  const maxThickness = glassDiameter();
  const window = findWindow(view, maxThickness);
  if (window.left >= window.right || window.top >= window.bottom) return none<Backdrop>();
  const backdrop = createBackdrop(window, view.grid.longerSide);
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
