/** The Point Cloud Library's PCD. */

import { signature } from "../../parsing/bytes.js";
import { quoteAll, unreadable } from "../../parsing/problems.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import type { Model, UpAxis } from "../../scene/model.js";
import { asciiCompatible } from "../../scene/text.js";
import { CloudCollector } from "../cloud/collector.js";
import type { ReadContext } from "../format.js";
import { type Body, openBody } from "./body.js";
import { type Field, readHeader } from "./header.js";

type Read = () => number;

/** A depth camera sees no farther to the side than this, for each unit of depth, and no deeper than so many metres. */
const [MAX_SLOPE, MAX_DEPTH] = [1.5, 20];

export function readPcd(sent: Uint8Array, limits: Limits, context: ReadContext): Model {
  // The zeros of a binary body could pass for UTF-16, but a header has none.
  const bytes = /^[^\0\xef]{4}/.test(signature(sent, 4)) ? sent : asciiCompatible(sent);
  const header = readHeader(bytes);
  const { fields, points } = header;
  if (points === 0) throw new RequestError("empty_model", "The point cloud has no points.");
  const body = openBody(bytes, header);
  const position = findTriple(body, fields, ["x y z", "xyz"]);
  if (!position) throw unreadable(`The points have no x, y and z, only ${quoteAll(fields.map(({ name }) => name))}.`);
  const [readX, readY, readZ] = position;
  const normal = findTriple(body, fields, ["normal_x normal_y normal_z", "nx ny nz", "normal", "normals"]);
  const color = findTriple(body, fields, ["r g b", "red green blue", "rgb", "rgba", "colors"]);
  const packedField = color ? undefined : find(fields, "rgb", "rgba");
  const packed = packedField && packedField.size >= 4 ? body.packedReader(packedField) : undefined;
  const intensityField = find(
    fields,
    "intensity",
    "intensities",
    "i",
    "reflectivity",
    "reflectance",
    "scalar_intensity",
  );
  const intensity = intensityField && body.reader(intensityField);

  const cloud = new CloudCollector(limits, context, points);
  const view = new CameraView(header.isOrganised ? Infinity : MAX_DEPTH);
  for (let point = 0; point < points; point++) {
    body.next();
    const x = readX();
    const y = readY();
    const z = readZ();
    view.add(x, y, z);
    const slot = cloud.add(x, y, z);
    if (slot < 0) continue;
    if (color) cloud.setColor(slot, color[0](), color[1](), color[2]());
    if (packed) {
      const word = packed();
      cloud.setColor(slot, (word >> 16) & 255, (word >> 8) & 255, word & 255);
    }
    if (normal) cloud.setNormal(slot, normal[0](), normal[1](), normal[2]());
    if (intensity) cloud.setIntensity(slot, intensity());
  }
  return { parts: [cloud.finish(packed && 255)], upAxis: view.upAxis(cloud.count), warnings: [] };
}

function find(fields: Field[], ...names: string[]): Field | undefined {
  return names.map((name) => fields.find((field) => field.name === name)).find(Boolean);
}

/** Each spelling is the names of three fields, or of one that has three values. */
function findTriple(body: Body, fields: Field[], spellings: string[]): Read[] | undefined {
  for (const spelling of spellings) {
    const found = spelling.split(" ").flatMap((name) => find(fields, name) ?? []);
    if (found.length === 3) return found.map((field) => body.reader(field));
    if (found[0]?.name === spelling && found[0].count >= 3) return [0, 1, 2].map((at) => body.reader(found[0], at));
  }
  return undefined;
}

/**
 * PCD names no up axis. Maps and lidar have z up. A depth camera's cloud lies in a pyramid in front of the origin:
 * along z with y down, or along −z with y up.
 */
class CameraView {
  private ahead = 0;
  private behind = 0;

  constructor(private readonly maxDepth: number) {}

  add(x: number, y: number, z: number): void {
    const depth = Math.abs(z);
    // Some cameras write the origin for a pixel with no depth.
    if (!(Math.max(Math.abs(x), Math.abs(y)) <= MAX_SLOPE * depth && depth < this.maxDepth)) return;
    if (z >= 0) this.ahead++;
    if (z <= 0) this.behind++;
  }

  upAxis(points: number): UpAxis {
    if (Math.max(this.ahead, this.behind) < 0.99 * points) return "z";
    return this.ahead >= this.behind ? "-y" : "y";
  }
}
