/** IGES, which OpenCASCADE reads whole. */

import { constants } from "node:buffer";
import { Budget } from "../../parsing/budget.js";
import { checkCount, checkParts, cutOff } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Model } from "../../scene/model.js";
import { decodeText } from "../../scene/text.js";
import { unitOf } from "../../scene/units.js";
import type { ReadContext } from "../format.js";
import { Box } from "./box.js";
import { type Face, gatherFaces, PartList } from "./faces.js";
import { vectorAt } from "./normals.js";
import { countUnmeshed, facesOf, occtReader, pixelsAcross, tessellation } from "./occt.js";
import { CURVES_WARNING, nothingMeshed, unmeshedWarnings } from "./problems.js";
import { UNITS } from "./units.js";

type Unit = keyof typeof UNITS;

const reader = occtReader("IGES");

/** By the global section's units flag, from 1. Flag 3 says that the next parameter names the unit. */
const UNIT_FLAGS: [name: string, unit: Unit][] = [
  ["IN", "inch"],
  ["MM", "millimeter"],
  ["INCH", "inch"],
  ["FT", "foot"],
  ["MI", "mile"],
  ["M", "meter"],
  ["KM", "kilometer"],
  ["MIL", "mil"],
  ["UM", "micron"],
  ["CM", "centimeter"],
  ["UIN", "microinch"],
];
/** Arcs, composite curves, conics, polylines, lines, splines, points and offset curves. */
const CURVE_TYPES = new Set([100, 102, 104, 106, 110, 112, 116, 126, 130]);
const COLUMNS = { data: 72, record: 80 };

export async function readIges(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  checkCount(bytes.length, constants.MAX_STRING_LENGTH, "bytes of IGES text", "Send a smaller model.");
  const records = recordsOf(bytes);
  const section = (letter: string): string[] => records.filter((record) => record[COLUMNS.data] === letter);
  if (section("T").length === 0) throw cutOff("it has no terminate record");
  const unit = globalUnit(
    section("G")
      .map((record) => record.slice(0, COLUMNS.data))
      .join(""),
  );
  const text = Buffer.from(`${records.join("\n")}\n`, "latin1");
  const faces = await reader.use((occt) => {
    const mesh = (pixels: number): Face[] =>
      facesOf(occt.ReadIgesFile(text, tessellation(pixels)).meshes ?? [], limits, (rgb) => [...rgb, 1]);
    const framed = mesh(pixelsAcross(context));
    // The size is known only now. Reading again is slow, so a camera must be well inside the frame to cause it.
    const close = pixelsAcross(context, sizeOf(framed) / UNITS[unit]);
    return close > 2 * pixelsAcross(context) ? mesh(close) : framed;
  });
  const unmeshed = countUnmeshed(faces);
  const warnings = unmeshedWarnings(unmeshed);
  if (unmeshed === faces.length) throw nothingMeshed("IGES", [CURVES_WARNING, ...warnings]);
  if (hasLooseCurves(section("D"))) warnings.push(CURVES_WARNING);
  // Black is the colour of a drawing's lines, and programs write it for a model that has no other.
  const isBlack = faces.every(({ color }) => !color || color[0] + color[1] + color[2] === 0);
  if (isBlack) for (const face of faces) face.color = undefined;
  const list = new PartList();
  list.add(gatherFaces(faces, 1 / UNITS[unit], context.budget ?? new Budget(limits)), IDENTITY);
  checkParts(list.parts.length);
  return { parts: list.parts, upAxis: "z", unit: unitOf(UNITS[unit] / 1000), warnings };
}

function sizeOf(faces: Face[]): number {
  const box = new Box();
  for (const { positions } of faces) for (let at = 0; at < positions.length / 3; at++) box.add(vectorAt(positions, at));
  return box.size;
}

/** The status number, in columns 65 to 72 of an entity's first record, starts with 0000 if it is visible and independent. */
function hasLooseCurves(directory: string[]): boolean {
  return directory.some(
    (record, at) => at % 2 === 0 && CURVE_TYPES.has(Number(record.slice(0, 8))) && Number(record.slice(64, 68)) === 0,
  );
}

/** Records of 80 columns, whatever ends the lines, if anything does. */
function recordsOf(bytes: Uint8Array): string[] {
  const records: string[] = [];
  for (const line of decodeText(bytes).split(/[\r\n]+/)) {
    // Columns count bytes, unless the file has been converted to another encoding since.
    const trimmed = line.trimEnd();
    const columns = trimmed.length % COLUMNS.record === 0 ? trimmed : Buffer.from(trimmed).toString("latin1");
    const ascii = columns.replace(/[^ -~]/g, "?");
    for (let at = 0; at + COLUMNS.data < ascii.length; at += COLUMNS.record) {
      records.push(ascii.slice(at, at + COLUMNS.record).padEnd(COLUMNS.record));
    }
  }
  return records;
}

function globalUnit(global: string): Unit {
  const delimiter = /^\s*1H(.)/i.exec(global)?.[1] ?? ",";
  const parameters: string[] = [];
  for (let rest = global; parameters.length < 15; ) {
    const hollerith = /^\s*(\d+)H/i.exec(rest);
    const start = hollerith?.[0].length ?? 0;
    const end = rest.indexOf(delimiter, start + Number(hollerith?.[1] ?? 0));
    parameters.push(rest.slice(start, end < 0 ? undefined : end).trim());
    rest = end < 0 ? "" : rest.slice(end + 1);
  }
  const flag = Number(parameters[13]);
  const named = UNIT_FLAGS.find(([name]) => name === parameters[14].toUpperCase());
  return (flag === 3 ? named : UNIT_FLAGS[flag - 1])?.[1] ?? "inch";
}
