/** Names a model by its files' content, and by the options that decide how they are assembled. */
import { createCipheriv, randomBytes } from "node:crypto";
import { serialize } from "node:v8";
import { MODEL_KEYS } from "../../assemble/index.js";
import type { Files } from "../../formats/index.js";
import type { Limits } from "../../scene/limits.js";
import type { Scene } from "../../scene/schema.js";

const SECRET = randomBytes(16);
const NONCE = new Uint8Array(12);
/** OpenSSL counts one call's bytes in 31 bits. */
const CHUNK_BYTES = 1 << 30;

/**
 * The key is a GMAC (NIST SP 800-38D), which is several times as fast as SHA-256. To a caller who knows neither the
 * secret nor any key, two inputs of n blocks collide with a chance of n / 2¹²⁸. Two keys would give the secret away,
 * so a key must never be logged or sent.
 */
export function modelKey(scene: Scene, files: Files, limits: Limits): string {
  const pieces: Uint8Array[] = [...files.values()];
  const options = [MODEL_KEYS.map((key) => scene[key]), scene.lights === undefined, limits, [...files.keys()]];
  const text = JSON.stringify(options, (key, value) => {
    // Writing out a mesh's numbers would take as long as parsing them did.
    if (key === "geometry" && value.type === "mesh") return pieces.push(serialize(value));
    return Object.is(value, -0) ? "-0" : value;
  });
  pieces.push(Buffer.from(text));

  const gmac = createCipheriv("aes-128-gcm", SECRET, NONCE);
  // The lengths come first, so that bytes cannot pass from one piece to the next unnoticed.
  gmac.setAAD(Buffer.from(JSON.stringify(pieces.map(({ length }) => length))));
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += CHUNK_BYTES) gmac.setAAD(piece.subarray(at, at + CHUNK_BYTES));
  }
  gmac.final();
  return gmac.getAuthTag().toString("hex");
}
