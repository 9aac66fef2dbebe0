/** Signed URLs outlive releases, so what is signed here must never change. */
import { createHmac, timingSafeEqual } from "node:crypto";
import { RequestError } from "../../scene/errors.js";

const MARK = "&sig=";

/** `target` is the path and query as sent. */
export function checkSignature(target: string, key: string): void {
  const at = target.lastIndexOf(MARK);
  if (at < 0)
    throw badSignature('This server takes only signed URLs (SHADELINE_SIGNING_KEY). End the query with "sig".');
  const given = Buffer.from(target.slice(at + MARK.length));
  if (given.includes("&")) throw badSignature('"sig" must be the last parameter, with all others signed.');
  const right = Buffer.from(createHmac("sha256", key).update(target.slice(0, at), "latin1").digest("base64url"));
  if (given.length === right.length && timingSafeEqual(given, right)) return;
  const rule = 'It is HMAC-SHA256 of the path and query as sent, up to "&sig=", in base64url without padding.';
  throw badSignature(`"sig" does not match this URL. ${rule}`);
}

/** Throws if `expires`, in Unix seconds, has passed. */
export function checkExpiry(expires: number): void {
  if (Date.now() / 1000 < expires) return;
  throw badSignature(`The URL expired at ${new Date(1000 * expires).toISOString()}. Sign a new one.`);
}

function badSignature(detail: string): RequestError {
  return new RequestError("bad_signature", detail);
}
