/** IGES, which OpenCASCADE reads whole. */

import { constants } from "node:buffer";
import { Budget } from "../../parsing/budget.js";
import { checkCount, checkParts, cutOff } from "../../parsing/problems.js";
import type { Limits } from "../../scene/limits.js";
import { IDENTITY } from "../../scene/matrix.js";
import type { Model } from "../../scene/model.js";
import { decodeText } from "../../scene/text.js";
import type { ReadContext } from "../format.js";
import { gatherFaces, PartList } from "./faces.js";
import { FaceReader, nothingMeshed, occtReader, tessellation } from "./occt.js";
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
const COLUMNS = { data: 72, record: 80 };

export async function readIges(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  checkCount(bytes.length, constants.MAX_STRING_LENGTH, "bytes of IGES text", "Send a smaller model.");
  const records = recordsOf(bytes);
  const section = (letter: string): string[] => records.filter((record) => record[COLUMNS.data] === letter);
  if (section("T").length === 0) throw cutOff("it has no terminate record");
  const unit = unitOf(
    section("G")
      .map((record) => record.slice(0, COLUMNS.data))
      .join(""),
  );
  const text = Buffer.from(`${records.join("\n")}\n`, "latin1");
  const { meshes = [] } = await reader.use((occt) => occt.ReadIgesFile(text, tessellation(context)));
  const faces = new FaceReader(limits);
  const read = faces.read(meshes, (rgb) => [...rgb, 1]);
  if (read.length === 0) throw nothingMeshed("IGES", ["Curves, points and drawings are not drawn.", ...faces.warnings]);
  const list = new PartList();
  list.add(gatherFaces(read, 1 / UNITS[unit], context.budget ?? new Budget(limits)), IDENTITY);
  checkParts(list.parts.length);
  return { parts: list.parts, upAxis: "z", unit, warnings: faces.warnings };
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

function unitOf(global: string): Unit {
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
