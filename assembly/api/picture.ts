// How a picture comes out. Grids and views cross the boundary as opaque handles.
import { Film } from "../film/film";
import { createRayFrame, createTiledFrame, drawFrame, Frame } from "../frame/frame";
import { allocateZeroed, mark, release } from "../math/arena";
import { RaytraceEngine } from "../raytrace/engine";
import { createGrid, Grid } from "../scene/grid";
import { Engine, renderOptions } from "../scene/options";
import { createView, View } from "../scene/view";
import { TiledEngine } from "../tiled/engine";
import { setLastFilm } from "./last-film";

let rayFrame = changetype<Frame<RaytraceEngine>>(0);
let tiledFrame = changetype<Frame<TiledEngine>>(0);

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

/** Starts a tiled or ray-traced picture with no overlay. Gives the address of the RGBA bytes that `drawBand` fills. */
export function beginBands(view: usize): usize {
  if (renderOptions.engine === Engine.Raytrace) rayFrame = createRayFrame(changetype<View>(view));
  else tiledFrame = createTiledFrame(changetype<View>(view));
  return setLastFilm(bandFilm());
}

/** In pixels. The last band may have fewer. */
export function bandHeight(): i32 {
  const samples = bandFilm().samples;
  samples.moveTo(0, 0);
  return samples.height;
}

export function drawBand(band: i32): void {
  const row = band * bandFilm().samples.maxRows;
  if (renderOptions.engine === Engine.Raytrace) rayFrame.drawBand(row);
  else tiledFrame.drawBand(row);
}

function bandFilm(): Film {
  return renderOptions.engine === Engine.Raytrace ? rayFrame.film : tiledFrame.film;
}

/** Writes to the next bytes of the arena, so that the system maps their pages before a request needs them. */
export function touchArena(bytes: u32): void {
  const marked = mark();
  allocateZeroed(bytes, 1);
  release(marked);
}
