// One picture, region by region: see, paint, develop.
import { createFilm, Film } from "../film/film";
import { View } from "../scene/view";
import { Shading } from "../shade/shader";
import { createTiledEngine } from "../tiled/engine";
import { createPainter } from "./painter";

export function drawFrame(view: View, shading: Shading, isSrgb: bool, background: v128): Film {
  const engine = createTiledEngine(view);
  const samples = engine.samples;
  const film = createFilm(samples, background, isSrgb);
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
