// Reads rows of text that all have one format, as a loop round C's scanf would. See `server/parsing/rows.ts`.

/** What follows a step's literal text. The three kinds of index are 0, 1 and 2. */
const DECIMAL: u32 = 3;
const WHITESPACE: u32 = 4;
const LINE_END: u32 = 5;
const REST_OF_LINE: u32 = 6;
const NOTHING: u32 = 7;
const STEP_BYTES: u32 = 32;

const TAB: u32 = 0x09;
const LF: u32 = 0x0a;
const CR: u32 = 0x0d;
const SPACE: u32 = 0x20;
const PLUS: u32 = 0x2b;
const MINUS: u32 = 0x2d;
const POINT: u32 = 0x2e;
const ZERO: u32 = 0x30;
const LOWER_E: u32 = 0x65;
const LOWER_CASE: u32 = 0x20;

/** A double holds this many digits exactly. */
const EXACT_DIGITS = 15;
const MAX_DIGITS = 24;
const MAX_INDEX_DIGITS: u32 = 9;
const MAX_POWER = 22;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);
const NO_MATCH: usize = 0;

@unmanaged
class Step {
  literal: v128;
  length: u32;
  conversion: u32;
  /** Where the first row's value goes, and the bytes from it to the next row's. */
  target: usize;
  stride: u32;
}

/**
 * Reads up to `maxRows` rows, and stops before the first that does not match. A byte that matches nothing must follow
 * the text. Indices count from `origin`, and those of the first kind must then be under `indexLimit`.
 * Returns the number of rows, and stores the address after the last at `end`.
 */
export function scanRows(
  text: usize,
  steps: usize,
  stepCount: u32,
  maxRows: u32,
  origin: u32,
  indexLimit: u32,
  end: usize,
): u32 {
  const stepsEnd = steps + stepCount * STEP_BYTES;
  let row: u32 = 0;
  for (let at = text; row < maxRows; row++) {
    at = skipWhitespace(at);
    for (let address = steps; address < stepsEnd; address += STEP_BYTES) {
      const step = changetype<Step>(address);
      const equalBytes = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), step.literal)));
      if (<u32>equalBytes < step.length) return row;
      at += step.length;
      const conversion = step.conversion;
      const target = step.target + row * step.stride;
      if (conversion < DECIMAL) at = readIndex(at, target, origin, conversion === 0 ? indexLimit : u32.MAX_VALUE);
      else if (conversion === DECIMAL) at = readDecimal(skipBlanks(at), target);
      else if (conversion === WHITESPACE) at = skipWhitespace(at);
      else if (conversion === LINE_END) at = findLineEnd(at);
      else if (conversion === REST_OF_LINE) at = skipLine(at);
      else assert(conversion === NOTHING);
      if (at === NO_MATCH) return row;
    }
    store<usize>(end, at);
  }
  return row;
}

/** @inline */
function digitAt(at: usize): u32 {
  return <u32>load<u8>(at) - ZERO;
}

/** @inline */
function skipWhitespace(at: usize): usize {
  while (load<u8>(at) <= SPACE) at++;
  return at;
}

/** @inline */
function skipBlanks(at: usize): usize {
  while (load<u8>(at) === SPACE || load<u8>(at) === TAB) at++;
  return at;
}

/** @inline */
function findLineEnd(from: usize): usize {
  const at = skipBlanks(from);
  return load<u8>(at) === LF || load<u8>(at) === CR ? at : NO_MATCH;
}

/** Gives up at a byte outside ASCII, as the one after the text is. @inline */
function skipLine(at: usize): usize {
  for (; load<u8>(at) !== LF && load<u8>(at) !== CR; at++) if (load<i8>(at) < 0) return NO_MATCH;
  return at;
}

/** @inline */
function readIndex(start: usize, target: usize, origin: u32, limit: u32): usize {
  let at = start;
  let value: u32 = 0;
  for (let digit = digitAt(at); digit < 10; digit = digitAt(++at)) value = 10 * value + digit;
  store<u32>(target, value - origin);
  return at > start && at - start <= MAX_INDEX_DIGITS && value - origin < limit ? at : NO_MATCH;
}

/** Takes only the plain spellings, and gives the same doubles for them as the server's own scanners do. @inline */
function readDecimal(start: usize, target: usize): usize {
  const isNegative = load<u8>(start) === MINUS;
  const first = start + usize(isNegative);
  let at = first;
  let whole: i64 = 0;
  for (let digit = digitAt(at); digit < 10; digit = digitAt(++at)) whole = 10 * whole + digit;
  let digits = i32(at - first);
  if (digits === 0) return NO_MATCH;
  let power = 0;
  if (load<u8>(at) === POINT) {
    const fraction = ++at;
    for (let digit = digitAt(at); digit < 10; digit = digitAt(++at)) whole = 10 * whole + digit;
    power = i32(fraction - at);
    digits -= power;
  }
  if (digits > MAX_DIGITS) return NO_MATCH;
  const mantissa = digits > EXACT_DIGITS ? longMantissa(first, at) : f64(whole);
  if ((load<u8>(at) | LOWER_CASE) === LOWER_E) {
    const sign = load<u8>(++at);
    if (sign === MINUS || sign === PLUS) at++;
    at = readIndex(at, target, 0, u32.MAX_VALUE);
    power += sign === MINUS ? -load<i32>(target) : load<i32>(target);
  }
  if (abs(power) > MAX_POWER) return NO_MATCH;
  const scale = load<f64>(POWERS_OF_TEN + 8 * abs(power));
  const value = power < 0 ? mantissa / scale : mantissa * scale;
  store<f64>(target, select<f64>(-value, value, isNegative));
  return at;
}

function longMantissa(first: usize, end: usize): f64 {
  let mantissa: f64 = 0;
  for (let at = first; at < end; at++) if (digitAt(at) < 10) mantissa = 10 * mantissa + f64(digitAt(at));
  return mantissa;
}
