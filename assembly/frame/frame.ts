// One picture, region by region: see, paint, develop.
import { createFilm, Film } from "../film/film";
import { View } from "../scene/view";
import { Shading } from "../shade/shader";
import { createTiledEngine } from "../tiled/engine";
import { createPainter } from "./painter";

/** (r, g, b, a) is the background, with straight alpha. */
export function drawFrame(view: View, shading: Shading, isSrgb: bool, r: f32, g: f32, b: f32, a: f32): Film {
  const engine = createTiledEngine(view);
  const samples = engine.samples;
  const film = createFilm(samples, f32x4(r, g, b, a), isSrgb);
  const painter = createPainter(view, film, shading);

  for (let row = 0; row < view.grid.rows; row += samples.maxRows) {
    for (let column = 0; column < view.grid.columns; column += samples.stride) {
      samples.moveTo(column, row);
      if (engine.see()) {
        painter.paint();
        film.develop();
      } else {
        film.developEmpty();
      }
    }
  }
  return film;
}

/** The address of the picture's RGBA bytes. */
export function filmPicture(film: Film): usize {
  return film.picture.address;
}

export function filmIsExposed(film: Film): bool {
  return film.isExposed;
}
