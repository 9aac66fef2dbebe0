import { createFilm, Film } from "../film/film";
import { groundShadow } from "../film/ground-shadow";
import { SampleBuffer } from "../film/sample-buffer";
import { renderOptions, Shading } from "../scene/options";
import { showsSurroundings } from "../scene/surroundings";
import { View } from "../scene/view";

/** A film with the picture's background and ground shadow. */
export function createFilmFor(view: View, samples: SampleBuffer): Film {
  const film = createFilm(samples, renderOptions.background, renderOptions.isSrgb);
  if (groundShadow.alphas.exists && renderOptions.shading < Shading.Wireframe) film.enableGroundShadow(view);
  if (showsSurroundings()) film.showSurroundings(view);
  return film;
}
