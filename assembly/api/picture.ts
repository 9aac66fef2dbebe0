// How a picture comes out. Grids and views cross the boundary as opaque handles.
import { Film } from "../film/film";
import { createRayFrame, drawFrame, Frame } from "../frame/frame";
import { allocateZeroed, mark, release } from "../math/arena";
import { RaytraceEngine } from "../raytrace/engine";
import { createGrid, Grid } from "../scene/grid";
import { createView, View } from "../scene/view";

let film = changetype<Film>(0);
let rayFrame = changetype<Frame<RaytraceEngine>>(0);

export function makeGrid(width: i32, height: i32, samplesPerPixel: i32): usize {
  return changetype<usize>(createGrid(width, height, samplesPerPixel));
}

/** See `createView`. */
export function makeView(
  grid: usize,
  orthographic: bool,
  halfHeight: f64,
  near: f64,
  far: f64,
  eyeX: f64,
  eyeY: f64,
  eyeZ: f64,
  rightX: f64,
  rightY: f64,
  rightZ: f64,
  upX: f64,
  upY: f64,
  upZ: f64,
): usize {
  return changetype<usize>(
    createView(
      changetype<Grid>(grid),
      orthographic,
      halfHeight,
      near,
      far,
      eyeX,
      eyeY,
      eyeZ,
      rightX,
      rightY,
      rightZ,
      upX,
      upY,
      upZ,
    ),
  );
}

/** Gives the address of the RGBA bytes. */
export function drawPicture(view: usize): usize {
  film = drawFrame(changetype<View>(view));
  return film.picture.address;
}

/** Starts a ray-traced picture with no overlay. Gives the address of the RGBA bytes that `drawBand` fills. */
export function beginBands(view: usize): usize {
  rayFrame = createRayFrame(changetype<View>(view));
  film = rayFrame.film;
  return film.picture.address;
}

/** In pixels. The last band may have fewer. */
export function bandHeight(): i32 {
  film.samples.moveTo(0, 0);
  return film.samples.height;
}

export function drawBand(band: i32): void {
  assert(changetype<usize>(rayFrame) !== 0 && rayFrame.film === film, "beginBands was not called");
  rayFrame.drawBand(band * film.samples.maxRows);
}

/** Whether the last picture shows anything but background. */
export function drewAnything(): bool {
  return film.hasContent;
}

/** The RGBA bytes that the last picture has where nothing is drawn. */
export function backgroundPixel(): u32 {
  return i32x4.extract_lane(film.backgroundPixels, 0);
}

/** Writes to the next bytes of the arena, so that the system maps their pages before a request needs them. */
export function touchArena(bytes: u32): void {
  const marked = mark();
  allocateZeroed(bytes, 1);
  release(marked);
}
