import { crc32, deflateRawSync } from "node:zlib";

function fields(...pairs: [size: number, value: number][]) {
  return Buffer.concat(
    pairs.map(([size, value]) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(value));
      return bytes.subarray(0, size);
    }),
  );
}

/** Writes a zip. `listedSize`, `method` and `flags` may make it a bad one. */
export function pack(
  files: Record<string, string | Uint8Array>,
  options: Record<string, number | boolean | Uint8Array> = {},
) {
  const { method = 8, flags = 0, listedSize, isStreamed, isZip64, hasByteNames, extraField } = options;
  const body: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const name = Buffer.from(path, hasByteNames ? "latin1" : "utf8");
    const data = Buffer.from(content);
    const packed = method === 8 ? deflateRawSync(data, { level: 1 }) : data;
    const size = listedSize ?? data.length;
    const narrow = (value) => [4, isZip64 ? 0xffffffff : value];
    const start = fields([2, 45], [2, flags | (isStreamed ? 8 : 0)], [2, method], [4, 0]);
    const sizes = fields([4, crc32(data)], narrow(packed.length), narrow(size));
    const wide = isZip64 ? fields([2, 1], [2, 24], [8, size], [8, packed.length], [8, offset]) : fields();
    const extra = extraField ?? wide;
    const lengths = fields([2, name.length], [2, extra.length]);
    const local = [fields([4, 0x04034b50]), start, isStreamed ? Buffer.alloc(12) : sizes, lengths, name, extra, packed];
    if (isStreamed) local.push(fields([4, 0x08074b50]), sizes);
    directory.push(fields([4, 0x02014b50], [2, 45]), start, sizes, lengths, Buffer.alloc(10));
    directory.push(fields(narrow(offset)), name, extra);
    body.push(...local);
    offset += Buffer.concat(local).length;
  }
  const list = Buffer.concat(directory);
  const count = Object.keys(files).length;
  const end = (entries, start) =>
    fields([4, 0x06054b50], [4, 0], [2, entries], [2, entries], [4, list.length], [4, start], [2, 0]);
  if (!isZip64) return Buffer.concat([...body, list, end(count, offset)]);
  const end64 = fields(
    [4, 0x06064b50],
    [8, 44],
    [4, 45],
    [8, 0],
    [8, count],
    [8, count],
    [8, list.length],
    [8, offset],
  );
  const locator = fields([4, 0x07064b50], [4, 0], [8, offset + list.length], [4, 1]);
  return Buffer.concat([...body, list, end64, locator, end(0xffff, 0xffffffff)]);
}
