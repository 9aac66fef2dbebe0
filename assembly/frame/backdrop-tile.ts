// Copies a shaded tile from the film to the backdrop.
import { Backdrop } from "../film/backdrop";
import { Film } from "../film/film";
import { create } from "../math/arena";
import { Floats, Vectors, values } from "../math/arrays";
import { add, ZERO } from "../math/simd";

@unmanaged
export class BackdropTile {
  film: Film;
  /** For each pixel, as the film's sums: the share of its samples that the backdrop can show, and their light. */
  weights: Floats;
  colors: Vectors;

  resetWeights(): void {
    for (let pixel = 0, end = this.film.stride * this.film.samples.height; pixel < end; pixel++)
      this.weights[pixel] = 1;
  }

  store(backdrop: Backdrop): void {
    const samples = this.film.samples;
    const stride = this.film.stride;
    const level = backdrop.finest;
    const side = 1 << level.shift;
    const column = samples.left >> level.shift;
    this.film.underlay(this.weights, this.colors);
    for (let top = 0, height = samples.height; top < height; top += side) {
      let texel = level.index(column, (samples.top + top) >> level.shift);
      for (let left = 0, width = samples.width; left < width; left += side, texel++) {
        let sum = ZERO;
        let weight: f32 = 0;
        for (let y = top, bottom = min(top + side, height); y < bottom; y++) {
          for (let x = left, right = min(left + side, width); x < right; x++) {
            sum = add(sum, this.colors[y * stride + x]);
            weight += this.weights[y * stride + x];
          }
        }
        level.setMean(texel, sum, weight);
      }
    }
  }
}

export function createBackdropTile(film: Film): BackdropTile {
  const tile = create<BackdropTile>();
  film.samples.moveTo(0, 0);
  tile.film = film;
  tile.weights = values<f32>(film.stride * film.samples.height);
  tile.colors = values<v128>(film.stride * film.samples.height);
  return tile;
}
