/** Tiled textures, which have an image for each unit square of uv space. A token in the name says which. */

/** Tiles have their UDIM numbers: 1001 + column + 10 × row, with rows counted upward. */
export const FIRST_TILE = 1001;
/** Where uvs are outside every tile. */
export const NO_TILE = 0;
export const [COLUMNS, ROWS] = [10, 100];
const TOKEN = /<udim>|%\(udim\)d|\{udim\}|_mapid_|<uvtile>|<tile>|<[uv]>/gi;

export function isTiled(name: string): boolean {
  return name.search(TOKEN) >= 0;
}

export function tileAt(column: number, row: number): number {
  const isInside = column >= 0 && column < COLUMNS && row >= 0 && row < ROWS;
  return isInside ? FIRST_TILE + column + COLUMNS * row : NO_TILE;
}

export function placeOf(tile: number): { column: number; row: number } {
  return { column: (tile - FIRST_TILE) % COLUMNS, row: Math.floor((tile - FIRST_TILE) / COLUMNS) };
}

/** ZBrush's `<u>` and `<v>` count from 0. Mudbox's `<U>` and `<V>` count from 1, as do the tokens that hold both. */
export function tileName(name: string, tile: number): string {
  const { column, row } = placeOf(tile);
  const both = `u${column + 1}_v${row + 1}`;
  const values: Record<string, string | number> = {
    "<u>": column,
    "<v>": row,
    "<U>": column + 1,
    "<V>": row + 1,
    "<uvtile>": both,
    "<tile>": `_${both}`,
  };
  return name.replace(TOKEN, (token) => String(values[token] ?? values[token.toLowerCase()] ?? tile));
}
