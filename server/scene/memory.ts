/** Lets the code that allocates tell a pool's memory budget first. Outside a pool's worker, a claim does nothing. */

let listener: (bytes: number) => void = () => {};

/**
 * Call it before allocating memory that the size of the upload does not bound. The bytes count until the request ends.
 * It may block until there is room, or throw a `RequestError`.
 */
export function claimMemory(bytes: number): void {
  listener(bytes);
}

export function onClaim(claim: (bytes: number) => void): void {
  listener = claim;
}

/** A reader's peak memory for each byte of an ordinary file. glTF and 3MF claim what they unpack as they go. */
const READING_COSTS: Record<string, number> = { GLB: 0, "3MF": 0, STL: 1 };
const DEFAULT_READING_COST = 3;

export function claimForReading(format: string, fileBytes: number): void {
  claimMemory((READING_COSTS[format] ?? DEFAULT_READING_COST) * fileBytes);
}
