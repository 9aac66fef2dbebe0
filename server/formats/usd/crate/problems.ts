import { unreadable } from "../../../parsing/problems.js";
import type { RequestError } from "../../../scene/errors.js";

export function damaged(what: string): RequestError {
  return unreadable(`The USD crate file is damaged: ${what}.`);
}

/** The item that an index in the file stands for. */
export function lookUp<T>(table: ArrayLike<T>, index: number, thing: string): T {
  const item = table[index];
  if (item === undefined) throw damaged(`it refers to ${thing} ${index}, which it does not have`);
  return item;
}
