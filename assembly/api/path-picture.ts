// How path-traced pixels become a picture. The server copies them into a window, a tile at a time.
import { MARGIN, TILE } from "../denoise/planes";
import { drawOverPaths, needsDrawingOverPaths } from "../frame/over-paths";
import { createPathFrame, PathFrame } from "../frame/path-frame";
import { View } from "../scene/view";
import { setLastFilm } from "./last-film";

export { needsDrawingOverPaths };

let frame = changetype<PathFrame>(0);

/** The side of a tile, in pixels. */
export function pathTileSide(): i32 {
  return TILE;
}

/** How far the window reaches past the tile, on each side. */
export function pathTileMargin(): i32 {
  return MARGIN;
}

/** Gives the address of the RGBA bytes that `resolvePathTile` fills. */
export function beginPathPicture(view: usize, samples: i32, denoises: bool): usize {
  frame = createPathFrame(changetype<View>(view), samples, denoises);
  return setLastFilm(frame.film);
}

/** Empties the window, and gives its address. */
export function clearPathWindow(): usize {
  return frame.clearWindow();
}

/** Resolves the window to the tile whose corner is at this pixel. */
export function resolvePathTile(left: i32, top: i32): void {
  frame.resolveTile(left, top);
}

/** Adds lines, points and overlays to the finished picture. */
export function drawOverPathPicture(view: usize): void {
  drawOverPaths(changetype<View>(view), frame.film);
}
