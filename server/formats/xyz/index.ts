/** XYZ and PTS: a point on each line. PTS has the count before each block of them. */

import { NumberLines } from "../../parsing/number-lines.js";
import { cutOff, unreadable } from "../../parsing/problems.js";
import { quote, RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import { asciiCompatible } from "../../scene/text.js";
import { advisory } from "../../scene/warnings.js";
import { CloudCollector } from "../cloud/collector.js";
import type { ReadContext } from "../format.js";
import { type Columns, guessColumns, namedColumns } from "./columns.js";
import { isCount, MAX_COLUMNS, surveyTable, type Table } from "./detect.js";

const GROUPED_START = /^"?-?\d{1,3}((,\d{3})+\.|(\.\d{3})+,)\d+("[,;\s]|[;\s])\s*"?-?\d/;

/** The rows of one width. */
interface Layout extends Columns {
  width: number;
  /** How many fields a row must have to hold all of the columns. */
  needed: number;
}

export function readXyz(bytes: Uint8Array, limits: Limits, context: ReadContext): Model {
  const text = asciiCompatible(bytes);
  const table = surveyTable(text);
  checkGrouping(text, table);
  if (!table) {
    const detail =
      "The file does not start with points. Each line needs x, y and z, between spaces, commas or semicolons.";
    throw new RequestError("unreadable_model", detail);
  }
  const cloud = new CloudCollector(limits, context);
  const reader = new PointReader(text, table, context.name);
  reader.readInto(cloud);
  return { parts: [cloud.finish()], upAxis: "z", warnings: reader.warnings };
}

/** Rows with grouped thousands would pass for a title, or for labelled points. */
function checkGrouping(text: Uint8Array, table?: Table): void {
  const lines = new NumberLines(text.subarray(0, 2 ** 16), table?.separator ?? " ", 0);
  while (lines.next() && lines.start <= (table?.start ?? Infinity)) {
    if (lines.textCount > 0 && GROUPED_START.test(lines.text())) throw lines.mixedMarks();
  }
}

class PointReader {
  readonly warnings: string[] = [];
  private readonly lines: NumberLines;
  private readonly layouts = new Map<number, Layout>();
  /** The sum of the counts of PTS blocks. */
  private declared = 0;
  private hasSkippedText = false;

  constructor(
    private readonly text: Uint8Array,
    private readonly table: Table,
    private readonly name: string,
  ) {
    this.lines = new NumberLines(text, table.separator, MAX_COLUMNS);
  }

  readInto(cloud: CloudCollector): void {
    const { lines, table } = this;
    const { values } = lines;
    this.declared = table.count ?? 0;
    if (table.nearRow)
      this.warnings.push(advisory(`The line ${quote(table.nearRow)} is taken for a title, and not a point.`));
    lines.position = table.start;
    let layout: Layout | undefined;
    let rows = 0;
    while (lines.next()) {
      if (lines.count !== layout?.width || lines.textCount > 0 || Number.isNaN(values[1])) {
        if (table.count !== undefined && isCount(lines)) {
          this.declared += values[0];
          layout = undefined;
          continue;
        }
        if (rows > 0 && this.skipsLine()) continue;
        layout ??= this.layoutHere();
        this.checkRow(layout);
      }
      if (lines.hasPoint && lines.hasComma) throw lines.mixedMarks();
      rows++;
      const { position, color, normal, intensity } = layout;
      const slot = cloud.add(values[position[0]], values[position[1]], values[position[2]]);
      if (slot < 0) continue;
      if (color) cloud.setColor(slot, values[color[0]], values[color[1]], values[color[2]]);
      if (normal) cloud.setNormal(slot, values[normal[0]], values[normal[1]], values[normal[2]]);
      if (intensity !== undefined) cloud.setIntensity(slot, values[intensity]);
    }
    if (rows < this.declared) {
      this.warnings.push(`The file counts ${this.declared} points, but has ${rows}. It may be cut off.`);
    }
  }

  /** Comments, empty rows, a footer, and the headers of files that were joined into one. */
  private skipsLine(): boolean {
    const { lines } = this;
    const { count, firstText } = lines;
    const numbers = lines.countNumbers();
    if (numbers === 0 && firstText < 0) return count < 3 || !/nan/i.test(lines.text());
    if (numbers > 1 || firstText !== 0) return false;
    if (!this.hasSkippedText) this.warnings.push(advisory(`${lines.describe()} is no point. Such lines are left out.`));
    this.hasSkippedText = true;
    return true;
  }

  private layoutHere(): Layout {
    const { lines, table } = this;
    const width = lines.count;
    let layout = this.layouts.get(width);
    if (layout) return layout;
    if (width > MAX_COLUMNS) throw unreadable(`${lines.describe()} has over ${MAX_COLUMNS} values.`);
    if (table.separator === "," && !table.named) this.checkCommas();
    const columns = table.named
      ? namedColumns(table.named)
      : guessColumns(this.text.subarray(lines.start), table, this.name, this.warnings);
    const needed = 1 + Math.max(...Object.values(columns).flatMap((each) => each ?? []));
    layout = { ...columns, width, needed };
    this.layouts.set(width, layout);
    return layout;
  }

  /** "1,05,2,50,3,75" is three numbers with decimal commas. A leading zero gives that away. */
  private checkCommas(): void {
    const { lines, text } = this;
    const ahead = new NumberLines(text.subarray(0, lines.start + 2 ** 16), ",", 0);
    for (ahead.position = lines.start; ahead.next(); ) {
      const row = ahead.text();
      if (ahead.count < 6 || !/^-?\d+,\d+(,-?\d+)+,?$/.test(row)) return;
      if (!/^(-?\d+,\d+,){0,2}-?[1-9]?\d*,0\d/.test(row) || /^-?0\d/.test(row)) continue;
      throw unreadable(
        `${ahead.describe()} seems to have commas both in its numbers and between them. ` +
          "Use decimal points, or semicolons between the numbers.",
      );
    }
  }

  /** A description may follow a point, or be left out. Numbers may not. */
  private checkRow({ position, width, needed }: Layout): void {
    const { lines } = this;
    const { values, count, textCount } = lines;
    if (count < needed && lines.isUnfinished) throw cutOff(`${lines.describe()} is its last, and lacks values`);
    if (count < needed || (count > width && textCount === 0 && !values.subarray(width, count).every(Number.isNaN))) {
      const found = count === 1 ? "1 value" : `${count} values`;
      throw unreadable(`${lines.describe()} has ${found}, where ${Math.max(width, needed)} should be.`);
    }
    if (textCount > 0 && position.some((at) => Number.isNaN(values[at]))) {
      if (/\d[.,]\d{3}[.,]\d|;\d{1,3}\s\d{3}[\s,]/.test(`;${lines.text()}`)) throw lines.mixedMarks();
      if (position.includes(lines.firstText))
        throw unreadable(`${lines.describe()} has text where x, y or z should be.`);
    }
  }
}
