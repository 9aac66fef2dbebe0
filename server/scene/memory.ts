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
