/**
 * Point records, in either layout:
 *
 *   byte             0   4   8   12         14       15                     16
 *   formats 0 to 5   x   y   z   intensity  returns  3 flags, 5 bits class
 *   formats 6 to 10  x   y   z   intensity  returns  flags                  class
 */

import type { Part } from "../../scene/model.js";
import type { CloudCollector } from "../cloud/collector.js";
import { COLOR_AT, FIRST_EXTENDED_FORMAT, type LasHeader } from "./header.js";

const LOW_NOISE = 7;
const HIGH_NOISE = 18;

export class RecordReader {
  private readonly colorAt?: number;
  private readonly classAt: number;
  private readonly classMask: number;
  private readonly withheldMask: number;
  /** Every colour value, or-ed together. */
  private colorBits = 0;

  constructor(
    private readonly header: LasHeader,
    readonly cloud: CloudCollector,
    private readonly hidesNoise: boolean,
  ) {
    this.colorAt = COLOR_AT[header.format];
    if (header.format >= FIRST_EXTENDED_FORMAT) [this.classAt, this.classMask, this.withheldMask] = [16, 0xff, 0x04];
    else if (header.minorVersion > 0) [this.classAt, this.classMask, this.withheldMask] = [15, 0x1f, 0x80];
    // LAS 1.0 has no flags, and gives its classes no meaning.
    else [this.classAt, this.classMask, this.withheldMask] = [15, 0, 0];
  }

  read(view: DataView, at: number): void {
    const { cloud, colorAt } = this;
    const { scale, offset } = this.header;
    const x = view.getInt32(at, true) * scale[0] + offset[0];
    const y = view.getInt32(at + 4, true) * scale[1] + offset[1];
    const z = view.getInt32(at + 8, true) * scale[2] + offset[2];
    const kind = view.getUint8(at + this.classAt) & this.classMask;
    const isWithheld = (view.getUint8(at + 15) & this.withheldMask) !== 0;
    if (this.hidesNoise && (isWithheld || kind === LOW_NOISE || kind === HIGH_NOISE)) {
      cloud.countOnly(x, y, z);
      return;
    }
    const slot = cloud.add(x, y, z);
    if (slot < 0) return;
    cloud.setIntensity(slot, view.getUint16(at + 12, true));
    if (colorAt === undefined) return;
    const red = view.getUint16(at + colorAt, true);
    const green = view.getUint16(at + colorAt + 2, true);
    const blue = view.getUint16(at + colorAt + 4, true);
    this.colorBits |= red | green | blue;
    cloud.setColor(slot, red, green, blue);
  }

  /** The specification asks for 16-bit colour, but many writers store bytes as they are. */
  finish(): Part {
    return this.cloud.finish(this.colorBits > 255 ? 65535 : 255);
  }
}
