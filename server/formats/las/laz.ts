/** Unpacks LAZ with laz-perf, which trusts what it is given, so the counts and sizes are checked here. */

import { checkCount, cutOff, unreadable } from "../../parsing/problems.js";
import { type EmscriptenOptions, WasmReader } from "../../parsing/wasm-reader.js";
import { RequestError } from "../../scene/errors.js";
import type { Limits } from "../../scene/limits.js";
import { COLOR_AT, FIRST_EXTENDED_FORMAT, findVlr, type LasHeader, RECORD_BYTES, viewOf } from "./header.js";
import { listChunks, stripChunk } from "./layers.js";
import type { RecordReader } from "./records.js";

/** LASzip's compressors. */
const POINTWISE = 1;
const POINTWISE_CHUNKED = 2;
const LAYERED_CHUNKED = 3;
const VARIABLE_CHUNK_SIZE = 0xffffffff;
/** Thinning bounds a cloud's memory, but not the time that it takes to unpack. */
const POINTS_A_TRIANGLE = 10;
/** Even a point that only repeats the last costs the arithmetic coder more than this allows. */
const MOST_POINTS_A_BYTE = 4096;
/** The decoder keeps a model for each. */
const MOST_EXTRA_BYTES = 4096;

interface Decoder {
  getPoint(record: number): void;
  delete(): void;
}

interface LazPerf {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  LASZip: new () => Decoder & { open(file: number, bytes: number): void };
  ChunkDecoder: new () => Decoder & { open(format: number, recordBytes: number, chunk: number): void };
}

const lazPerf = new WasmReader("LAZ", "laz-perf/lib/node/laz-perf.wasm", async (options) => {
  const { default: exported } = await import("laz-perf");
  const create = exported.create as unknown as (options: EmscriptenOptions) => Promise<LazPerf>;
  return withoutNewListeners(() => create({ ...options }));
});

/** Each instance adds handlers that rethrow the process's errors, and that would keep its heap alive. */
function withoutNewListeners<Result>(work: () => Result): Result {
  const emitter: NodeJS.EventEmitter = process;
  const before = ["uncaughtException", "unhandledRejection"].map((event) => ({ event, old: emitter.listeners(event) }));
  try {
    return work();
  } finally {
    for (const { event, old } of before) {
      for (const added of emitter.listeners(event)) if (!old.includes(added)) emitter.off(event, added as () => void);
    }
  }
}

/** Checks the file, and returns what unpacks its points. */
export function openLaz(bytes: Uint8Array, header: LasHeader, limits: Limits): (to: RecordReader) => Promise<void> {
  const { count, format, pointsAt, pointsEnd } = header;
  const vlr = findVlr(bytes, header, "laszip encoded", 22204);
  if (!vlr || vlr.length < 40) throw unreadable("The points are compressed, but the LASzip record is missing.");
  if (pointsAt + 8 > pointsEnd || count > MOST_POINTS_A_BYTE * (pointsEnd - pointsAt)) {
    throw cutOff(`it counts ${count} points, and has ${pointsEnd - pointsAt} bytes for them`);
  }
  const advice = "Send fewer, or raise SHADELINE_MAX_TRIANGLES.";
  checkCount(count, POINTS_A_TRIANGLE * limits.maxTriangles, "compressed points", advice);

  const laszip = viewOf(vlr);
  const [compressor, chunkSize] = [laszip.getUint16(0, true), laszip.getUint32(12, true)];
  const firstItemVersion = laszip.getUint16(38, true);
  if (format >= FIRST_EXTENDED_FORMAT && compressor === LAYERED_CHUNKED) {
    const chunks = listChunks(bytes, header);
    const kept = COLOR_AT[format] ? 7 : 6;
    return (to) =>
      lazPerf.use((laz) => {
        for (const chunk of chunks) unpackChunk(laz, stripChunk(bytes, chunk, kept), kept, chunk.count, to);
      });
  }
  if (format === 4 || format === 5) throw notRead(`with waveforms (point format ${format})`);
  if (compressor === POINTWISE || firstItemVersion === 1) throw notRead("from LASzip 1");
  if (format >= FIRST_EXTENDED_FORMAT || compressor !== POINTWISE_CHUNKED) {
    throw unreadable(`The LASzip compressor ${compressor} does not go with point format ${format}.`);
  }
  checkCount(header.recordBytes - RECORD_BYTES[format], MOST_EXTRA_BYTES, "extra bytes a point", "Leave them out.");
  const tableAt = findChunkTable(bytes, header, chunkSize);
  return (to) => lazPerf.use((laz) => unpackFile(laz, bytes, header, tableAt, to));
}

function notRead(kind: string): RequestError {
  return new RequestError("unreadable_model", `LAZ ${kind} is not read. Save it as LAS, or as LAZ 1.4.`);
}

function findChunkTable(bytes: Uint8Array, header: LasHeader, chunkSize: number): number {
  const { pointsAt, count, recordBytes } = header;
  const view = viewOf(bytes);
  let tableAt = Number(view.getBigInt64(pointsAt, true));
  // A writer that cannot seek puts the offset last.
  if (tableAt === -1) tableAt = Number(view.getBigInt64(bytes.length - 8, true));
  if (tableAt < pointsAt + 8 || tableAt + 8 > bytes.length) throw cutOff("its LAZ chunk table is missing");
  const chunks = view.getUint32(tableAt + 4, true);
  // Each chunk starts with one point as it is, though the last may be empty.
  const fits = (chunks - 1) * recordBytes <= tableAt - pointsAt;
  const isEnough = chunkSize === VARIABLE_CHUNK_SIZE ? chunks > 0 : chunks * chunkSize >= count;
  if (!fits || !isEnough) throw unreadable(`The LAZ chunk table lists ${chunks} chunks for ${count} points.`);
  return tableAt;
}

function unpackFile(laz: LazPerf, bytes: Uint8Array, header: LasHeader, tableAt: number, to: RecordReader): void {
  const file = copyIn(laz, bytes);
  const copy = viewOf(laz.HEAPU8.subarray(file));
  copy.setBigInt64(header.pointsAt, BigInt(tableAt), true);
  // As LAS 1.2, it has one count and no extended VLRs for laz-perf to disagree about.
  copy.setUint8(25, 2);
  copy.setUint8(104, 0x80 | header.format);
  copy.setUint32(107, header.count, true);
  const decoder = new laz.LASZip();
  decoder.open(file, bytes.length);
  unpack(laz, decoder, header.recordBytes, header.count, to);
}

function unpackChunk(laz: LazPerf, bytes: Uint8Array, format: number, count: number, to: RecordReader): void {
  const chunk = copyIn(laz, bytes);
  const decoder = new laz.ChunkDecoder();
  decoder.open(format, RECORD_BYTES[format], chunk);
  unpack(laz, decoder, RECORD_BYTES[format], count, to);
  laz._free(chunk);
}

function unpack(laz: LazPerf, decoder: Decoder, recordBytes: number, count: number, to: RecordReader): void {
  const record = copyIn(laz, new Uint8Array(recordBytes));
  let heap = laz.HEAPU8;
  let view = viewOf(heap);
  for (let point = 0; point < count; point++) {
    decoder.getPoint(record);
    // The decoder allocates as it goes, and growing replaces the heap's buffer.
    if (heap !== laz.HEAPU8) {
      heap = laz.HEAPU8;
      view = viewOf(heap);
    }
    to.read(view, record);
  }
  decoder.delete();
  laz._free(record);
}

function copyIn(laz: LazPerf, bytes: Uint8Array): number {
  const pointer = laz._malloc(bytes.length);
  if (!pointer) throw new Error("out of memory");
  laz.HEAPU8.set(bytes, pointer);
  return pointer;
}
