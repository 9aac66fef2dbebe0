/** Turns an origin's ETag or Last-Modified into a stamp, and a stamp into a conditional request. */
import type { Dispatcher } from "undici";

/** Last-Modified counts whole seconds, so a younger file could change again and keep it. */
const SETTLED_MS = 2000;

export function stampOf(
  url: URL,
  { etag, date, "last-modified": modified }: Dispatcher.ResponseData["headers"],
): string | undefined {
  if (typeof etag === "string") return JSON.stringify([url.href, { "if-none-match": etag }]);
  const isSettled = Date.parse(String(date)) - Date.parse(String(modified)) >= SETTLED_MS;
  return isSettled ? JSON.stringify([url.href, { "if-modified-since": modified }]) : undefined;
}

/** A validator holds only for the URL that gave it, and a redirect may lead elsewhere by now. */
export function conditionFor(url: URL, stamp: string | undefined): Record<string, string> | undefined {
  const [href, condition] = JSON.parse(stamp ?? "[]");
  return href === url.href ? condition : undefined;
}
