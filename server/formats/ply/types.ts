export interface NumberType {
  size: number;
  isFloat: boolean;
  read(view: DataView, at: number, isLittle: boolean): number;
}

const integer = (size: number, read: NumberType["read"]): NumberType => ({ size, isFloat: false, read });
const float = (size: number, read: NumberType["read"]): NumberType => ({ size, isFloat: true, read });

export const UINT = integer(4, (view, at, isLittle) => view.getUint32(at, isLittle));

const SPELLINGS: [names: string, type: NumberType][] = [
  ["char int8 sbyte", integer(1, (view, at) => view.getInt8(at))],
  ["uchar uint8 byte ubyte unsigned_char bool", integer(1, (view, at) => view.getUint8(at))],
  ["short int16", integer(2, (view, at, isLittle) => view.getInt16(at, isLittle))],
  ["ushort uint16 unsigned_short", integer(2, (view, at, isLittle) => view.getUint16(at, isLittle))],
  ["int int32", integer(4, (view, at, isLittle) => view.getInt32(at, isLittle))],
  ["uint uint32 unsigned_int", UINT],
  ["int64", integer(8, (view, at, isLittle) => Number(view.getBigInt64(at, isLittle)))],
  ["uint64", integer(8, (view, at, isLittle) => Number(view.getBigUint64(at, isLittle)))],
  ["half float16", float(2, (view, at, isLittle) => fromHalf(view.getUint16(at, isLittle)))],
  ["float float32", float(4, (view, at, isLittle) => view.getFloat32(at, isLittle))],
  ["double float64", float(8, (view, at, isLittle) => view.getFloat64(at, isLittle))],
];

export const TYPES = new Map(
  SPELLINGS.flatMap(([names, type]) => names.split(" ").map((name) => [name, type] as const)),
);

function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return Number.NaN;
  return (bits >> 15 ? -1 : 1) * (exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15));
}
