import { narrowPositions } from "../../mesh/narrow.js";
import { PointList } from "../../parsing/point-list.js";
import { checkTriangles } from "../../parsing/problems.js";
import { RowFormat } from "../../parsing/rows.js";
import { keyword, Scanner } from "../../parsing/scanner.js";
import type { Limits } from "../../scene/limits.js";
import { fallbackMaterial } from "../../scene/materials.js";
import type { Model } from "../../scene/model.js";

const [SOLID, FACET, NORMAL, OUTER, LOOP, VERTEX] = ["solid", "facet", "normal", "outer", "loop", "vertex"].map(
  keyword,
);
const [END, END_LOOP, END_FACET, END_SOLID] = ["end", "endloop", "endfacet", "endsolid"].map(keyword);
const [HASH, LOWER_O, UPPER_O] = keyword("#oO");
const FACET_ROW = new RowFormat(
  `facet normal %_ %_ %_%n%souter loop%n%s${"vertex %f %f %f%n%s".repeat(3)}endloop%n%sendfacet%n`,
);
/** Less than most exporters write, so the list of corners seldom has to grow. */
const BYTES_PER_CORNER = 40;

export function readTextStl(bytes: Uint8Array, limits: Limits): Model {
  const scanner = new Scanner(bytes);
  const corners = new PointList(Math.min(bytes.length / BYTES_PER_CORNER, 3 * limits.maxTriangles));
  let isClosed = false;
  while (scanner.hasWord()) {
    if (scanner.accept(FACET)) {
      readFacet(scanner, corners, limits);
      if (scanner.mayStartRun(true)) readFacetRun(scanner, corners, limits);
      isClosed = false;
    } else if (scanner.peek() === HASH) {
      scanner.skipLine();
    } else {
      isClosed = readSolidBoundary(scanner, corners.count === 0);
    }
  }
  if (!isClosed && corners.count === 0) throw scanner.unexpected('"facet"');

  const { positions, matrix } = narrowPositions(corners.coordinates());
  const mesh = { positions };
  const warnings = isClosed ? [] : ['The file has no closing "endsolid", so it may be cut off.'];
  return { parts: [{ mesh, material: fallbackMaterial(mesh), matrix }], upAxis: "z", warnings };
}

/** Takes a line that opens or closes a solid, and says whether it closes one. */
function readSolidBoundary(scanner: Scanner, isBeforeFacets: boolean): boolean {
  const closes = acceptEnd(scanner, END_SOLID, SOLID);
  // The first line may run its name into the keyword, as in "solid_1".
  if (!closes && !scanner.accept(SOLID) && !(isBeforeFacets && scanner.acceptPrefix(SOLID))) {
    throw scanner.unexpected('"facet" or "endsolid"');
  }
  skipName(scanner);
  return closes;
}

/** A name is any words up to the line's end, or up to the first facet in a file with no line ends. */
function skipName(scanner: Scanner): void {
  while (!scanner.atLineEnd()) {
    const start = scanner.position;
    const isFacet = scanner.accept(FACET) && !scanner.atLineEnd() && skipNormal(scanner) && scanner.accept(OUTER);
    scanner.position = start;
    if (isFacet) return;
    scanner.skipWord();
  }
}

/** Facet normals are so often wrong or missing that only the order of the corners is trusted. */
function skipNormal(scanner: Scanner): boolean {
  if (!scanner.accept(NORMAL)) return false;
  for (let axis = 0; axis < 3; axis++) {
    const next = scanner.peek();
    if (next === LOWER_O || next === UPPER_O) break;
    scanner.skipWord();
  }
  return true;
}

/** A loop of more than three corners becomes a fan. */
function readFacet(scanner: Scanner, corners: PointList, limits: Limits): void {
  skipNormal(scanner);
  if (!scanner.accept(OUTER) || !scanner.accept(LOOP)) throw scanner.unexpected('"outer loop"');
  const first = corners.count;
  while (scanner.accept(VERTEX)) {
    if (corners.count >= first + 3) {
      corners.repeat(first);
      corners.repeat(corners.count - 2);
    }
    corners.push(scanner.number(), scanner.number(), scanner.number());
    if (corners.count > 3 * limits.maxTriangles) checkTriangles(Math.ceil(corners.count / 3), limits);
  }
  if (corners.count < first + 3) throw scanner.unexpected('"vertex"');
  if (!acceptEnd(scanner, END_LOOP, LOOP)) throw scanner.unexpected('"endloop"');
  if (!acceptEnd(scanner, END_FACET, FACET)) throw scanner.unexpected('"endfacet"');
}

function readFacetRun(scanner: Scanner, corners: PointList, limits: Limits): void {
  const maxRows = limits.maxTriangles - corners.count / 3;
  scanner.readRun({ format: FACET_ROW, maxRows, take: ({ decimals }) => corners.append(decimals) });
}

/** Some exporters write "end loop" for "endloop". */
function acceptEnd(scanner: Scanner, joined: Uint8Array, opener: Uint8Array): boolean {
  return scanner.accept(joined) || (scanner.accept(END) && scanner.accept(opener));
}
