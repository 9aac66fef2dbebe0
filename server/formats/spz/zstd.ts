/**
 * One Zstandard frame (RFC 8878) of a known size. Node 20 has no decoder, and fzstd believes what a frame says, so the
 * frame's outline is checked here first.
 *
 *     | magic, 4 | descriptor, 1 | window, 0-1 | dictionary, 0-4 | content size, 0-8 | blocks | checksum, 0 or 4 |
 *
 * A block's header is 3 bytes. From the low bit: whether it is the last, 2 bits of type, and 21 of size.
 */

import { createContext, Script } from "node:vm";
import { decompress } from "fzstd";
import type { Budget } from "../../parsing/budget.js";
import { signature } from "../../parsing/bytes.js";
import { unreadable } from "../../parsing/problems.js";
import type { RequestError } from "../../scene/errors.js";

const MAGIC = "\x28\xb5\x2f\xfd";
const MAX_BLOCK_BYTES = 128 << 10;
const [RUN, COMPRESSED] = [1, 2];
/** Some fifty times what a sound frame takes, and five seconds for a busy machine. */
const allowedMs = (size: number): number => 5000 + Math.ceil(size / 1000);

const CALL = new Script("work()");
const scope = createContext({ work: undefined });

/** Whatever follows the frame is passed over. */
export function unpackFrame(stream: Uint8Array, size: number, budget: Budget, timeout = allowedMs(size)): Uint8Array {
  const frame = stream.subarray(0, measureFrame(stream, size));
  budget.spend(size);
  const content = new Uint8Array(size);
  // fzstd goes on copying past the end of its output, so a block of ten bytes can keep it busy for minutes.
  scope.work = () => decompress(frame, content);
  try {
    CALL.runInContext(scope, { timeout });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw damaged(code === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? "unpacking it does not end" : message);
  } finally {
    scope.work = undefined;
  }
  return content;
}

/** The frame's length. It throws unless the frame can hold exactly `size` bytes. */
function measureFrame(stream: Uint8Array, size: number): number {
  if (signature(stream, 4) !== MAGIC) throw damaged("it does not start as one");
  const descriptor = stream[4];
  const isSingleSegment = (descriptor >> 5) & 1;
  const sizeBytes = [isSingleSegment, 2, 4, 8][descriptor >> 6];
  let at = 6 - isSingleSegment + [0, 1, 2, 4][descriptor & 3];
  const stated = unsigned(stream, at, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  if (sizeBytes > 0 && stated !== size) throw damaged(`it holds ${stated} bytes, not ${size}`);
  at += sizeBytes;

  let [least, most] = [0, 0];
  for (let isLast = false; !isLast; ) {
    const header = unsigned(stream, at, 3);
    const [type, length] = [(header >> 1) & 3, header >> 3];
    isLast = (header & 1) === 1;
    at += 3 + (type === RUN ? 1 : length);
    if (at > stream.length) throw damaged("a block runs past its end");
    least += type === COMPRESSED ? 0 : length;
    most += type === COMPRESSED ? MAX_BLOCK_BYTES : length;
  }
  if (size < least || size > most) throw damaged(`its blocks do not hold ${size} bytes`);
  return at + (descriptor & 4);
}

function unsigned(bytes: Uint8Array, at: number, length: number): number {
  return bytes.subarray(at, at + length).reduceRight((value, byte) => 256 * value + byte, 0);
}

function damaged(cause: string): RequestError {
  return unreadable(`A Zstandard stream in the SPZ file is damaged: ${cause}.`);
}
