// How a picture comes out. Grids and views cross the boundary as opaque handles.
import { createRayFrame, drawFrame, Frame } from "../frame/frame";
import { allocateZeroed, mark, release } from "../math/arena";
import { RaytraceEngine } from "../raytrace/engine";
import { createGrid, Grid } from "../scene/grid";
import { createView, View } from "../scene/view";
import { setLastFilm } from "./last-film";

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
  return setLastFilm(drawFrame(changetype<View>(view)));
}

/** Starts a ray-traced picture with no overlay. Gives the address of the RGBA bytes that `drawBand` fills. */
export function beginBands(view: usize): usize {
  rayFrame = createRayFrame(changetype<View>(view));
  return setLastFilm(rayFrame.film);
}

/** In pixels. The last band may have fewer. */
export function bandHeight(): i32 {
  rayFrame.film.samples.moveTo(0, 0);
  return rayFrame.film.samples.height;
}

export function drawBand(band: i32): void {
  assert(changetype<usize>(rayFrame) !== 0, "beginBands was not called");
  rayFrame.drawBand(band * rayFrame.film.samples.maxRows);
}

/** Writes to the next bytes of the arena, so that the system maps their pages before a request needs them. */
export function touchArena(bytes: u32): void {
  const marked = mark();
  allocateZeroed(bytes, 1);
  release(marked);
}
