// Turns path-traced pixels into the picture, a tile at a time:
//
//   window of PathPixel ──denoise──► tone mapping ──► the film's sums ──film.resolve──► picture

import { denoise } from "../denoise/denoise";
import { createFilter, Filter } from "../denoise/filter";
import { MARGIN, TILE, WINDOW } from "../denoise/planes";
import { clampRadiance, Film } from "../film/film";
import { createSampleBuffer } from "../film/sample-buffer";
import { toneMap } from "../film/tone-map";
import { create } from "../math/arena";
import { Records, records, Vectors } from "../math/arrays";
import { wsOf, xsOf, ysOf, zsOf } from "../math/lanes";
import { isNull, none } from "../math/none";
import { add, div, LANE_INDICES, max, mix, mul, ONE, saturate, splat, ZERO } from "../math/simd";
import { Vec3 } from "../math/vec3";
import { fadeShadow } from "../pathtrace/floor";
import { PathPixel } from "../pathtrace/pixel";
import { renderOptions } from "../scene/options";
import { View } from "../scene/view";
import { createFilmFor } from "./background";

const MIN_ALPHA: f32 = 1e-6;

const I = changetype<Vec3>(memory.data(offsetof<Vec3>(), 16));

@unmanaged
export class PathFrame {
  film: Film;
  /** A tile and its margin, as denoise/planes.ts draws them. */
  window: Records<PathPixel>;
  /** Null if the noise is to stay. */
  filter: Filter;
  samples: i32;

  clearWindow(): usize {
    memory.fill(this.window.address, 0, WINDOW * WINDOW * offsetof<PathPixel>());
    return this.window.address;
  }

  /** Resolves the window to the tile whose corner is at this pixel. */
  resolveTile(left: i32, top: i32): void {
    const film = this.film;
    film.samples.moveTo(left >> 2, top);
    const width = film.samples.width;
    const height = film.samples.height;
    if (!isNull(this.filter)) denoise(this.filter, this.window, width, height, this.samples);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x += 4)
        this.expose((MARGIN + y) * WINDOW + MARGIN + x, left + x, top + y, film.sums.from(y * film.stride + x));
    }
    film.resolve();
  }

  /** Writes four pixels as the film's sums. The floor's shadow is black, so it adds only to their coverage. */
  private expose(p: i32, x: i32, y: i32, sums: Vectors): void {
    const a = this.window[p];
    const b = this.window[p + 1];
    const c = this.window[p + 2];
    const d = this.window[p + 3];
    const alpha = saturate(wsOf(a.radiance, b.radiance, c.radiance, d.radiance));
    I.gather(
      clampRadiance(a.radiance),
      clampRadiance(b.radiance),
      clampRadiance(c.radiance),
      clampRadiance(d.radiance),
    );
    if (renderOptions.adjustsTone)
      toneMapCovered(alpha, renderOptions.toneMapsUnlit ? ZERO : zsOf(a.extras, b.extras, c.extras, d.extras));
    const columns = add(splat(f32(x) + 0.5), LANE_INDICES);
    const shadow = xsOf(a.extras, b.extras, c.extras, d.extras);
    const coverage = saturate(add(alpha, fadeShadow(shadow, columns, splat(f32(y) + 0.5), this.film.samples.grid)));
    sums[0] = xsOf(I.x, I.y, I.z, coverage);
    sums[1] = ysOf(I.x, I.y, I.z, coverage);
    sums[2] = zsOf(I.x, I.y, I.z, coverage);
    sums[3] = wsOf(I.x, I.y, I.z, coverage);
  }
}

/** Tone-maps premultiplied light, except for the share of each pixel that is `unlit`. */
function toneMapCovered(alpha: v128, unlit: v128): void {
  const r = I.x;
  const g = I.y;
  const b = I.z;
  const invAlpha = div(ONE, max(splat(MIN_ALPHA), alpha));
  I.setScaled(r, g, b, invAlpha);
  toneMap(I);
  const kept = saturate(mul(unlit, invAlpha));
  // Beside a bright highlight, even a little of the unmapped light would burn the pixel out.
  I.setScaled(
    mix(I.x, saturate(mul(r, invAlpha)), kept),
    mix(I.y, saturate(mul(g, invAlpha)), kept),
    mix(I.z, saturate(mul(b, invAlpha)), kept),
    alpha,
  );
}

/** The view's grid has one sample a pixel. `samples` is the number of paths. */
export function createPathFrame(view: View, samples: i32, denoises: bool): PathFrame {
  const frame = create<PathFrame>();
  frame.film = createFilmFor(view, createSampleBuffer(view.grid, TILE >> 2, TILE));
  frame.window = records<PathPixel>(WINDOW * WINDOW);
  frame.filter = denoises ? createFilter() : none<Filter>();
  frame.samples = samples;
  return frame;
}
