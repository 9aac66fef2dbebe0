/** LAS, LAZ and COPC: the point clouds of aerial and land surveys. */

import { cutOff } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Model } from "../../scene/model.js";
import { CloudCollector } from "../cloud/collector.js";
import type { ReadContext } from "../format.js";
import { type LasHeader, readHeader, viewOf } from "./header.js";
import { openLaz } from "./laz.js";
import { RecordReader } from "./records.js";

export async function readLas(bytes: Uint8Array, limits: Limits, context: ReadContext): Promise<Model> {
  const header = readHeader(bytes);
  const warnings: string[] = [];
  // A writer fills the count in last, if it gets that far.
  if (header.count === 0 && !header.isCompressed) {
    header.count = roomFor(header);
    warnings.push(`The header counts no points, but ${header.count} follow it. All are drawn.`);
  }
  if (header.count === 0) throw new RequestError("empty_model", "The LAS file has no points.");

  const readPoints = header.isCompressed ? openLaz(bytes, header, limits) : openUncompressed(bytes, header);
  const collect = async (hidesNoise: boolean) => {
    const records = new RecordReader(header, new CloudCollector(limits, context, header.count), hidesNoise);
    await readPoints(records);
    return records;
  };
  let records = await collect(true);
  // A file of nothing but noise was made to look at the noise.
  if (records.cloud.isEmpty) records = await collect(false);
  return { parts: [records.finish()], upAxis: "z", warnings };
}

function roomFor({ pointsAt, pointsEnd, recordBytes }: LasHeader): number {
  return Math.floor((pointsEnd - pointsAt) / recordBytes);
}

function openUncompressed(bytes: Uint8Array, header: LasHeader): (to: RecordReader) => void {
  const { count, pointsAt, recordBytes } = header;
  const room = roomFor({ ...header, pointsEnd: bytes.length });
  if (count > room) throw cutOff(`it counts ${count} points, and has room for ${room}`);
  const view = viewOf(bytes);
  return (to) => {
    for (let point = 0; point < count; point++) to.read(view, pointsAt + point * recordBytes);
  };
}
