import { RequestError } from "../scene/errors.js";
import type { Limits } from "../scene/limits.js";
import { claimMemory } from "../scene/memory.js";

/**
 * Bounds the bytes that models unpack to.
 * Accessors may overlap, be compressed, be posed many times or have no bytes at all, so no file size bounds them.
 * All the models of a request share one budget.
 */
export class Budget {
  private spent = 0;
  private readonly limit: number;

  constructor(limits: Limits) {
    this.limit = 2 * limits.maxUploadBytes;
  }

  /** Call it before allocating. */
  spend(bytes: number): void {
    this.spent += bytes;
    if (this.spent > this.limit) throw this.exceeded();
    claimMemory(bytes);
  }

  private exceeded(): RequestError {
    return new RequestError(
      "limit_exceeded",
      `The model data unpacks to at least ${this.spent} bytes, and the limit is ${this.limit}. ` +
        "Send a smaller model, or raise SHADELINE_MAX_UPLOAD_BYTES.",
    );
  }

  floats(length: number): Float32Array {
    this.spend(length * Float32Array.BYTES_PER_ELEMENT);
    return new Float32Array(length);
  }
}
