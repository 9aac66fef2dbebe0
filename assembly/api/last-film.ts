// What the server may ask about the picture that was begun last.
import { Film } from "../film/film";

let film = changetype<Film>(0);

/** Gives the address of its RGBA bytes. */
export function setLastFilm(last: Film): usize {
  film = last;
  return film.picture.address;
}

/** Whether it shows anything but background. */
export function drewAnything(): bool {
  return film.hasContent;
}

/** The RGBA bytes that it has where nothing is drawn. */
export function backgroundPixel(): u32 {
  return i32x4.extract_lane(film.backgroundPixels, 0);
}
