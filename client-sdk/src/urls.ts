import { invalid } from "./error.js";
import { toPlain } from "./json.js";
import { toQuery } from "./options.js";
import type { UrlSettings } from "./types.js";

/** The server takes up to 11 digits, and the present in milliseconds has 13. */
const LATEST_EXPIRY = 1e11;

/** The origin and any path prefix, with no slash at the end. In a page, it may be relative. */
export function readBaseUrl(baseUrl: string | URL): string {
  const url = parseUrl(baseUrl);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw invalid("baseUrl", 'Expected an http or https URL, such as "http://localhost:3000".');
  }
  if (url.username || url.password)
    throw invalid("baseUrl", 'Leave out the user and password. A key goes in "apiKey".');
  return url.origin + url.pathname.replace(/\/+$/, "");
}

function parseUrl(text: string | URL): URL | undefined {
  try {
    return text === undefined ? undefined : new URL(text, globalThis.location?.href);
  } catch {
    return undefined;
  }
}

/** The path and query as the server sees them: a proxy takes off any prefix, so that is not signed. */
export async function thumbnailTarget(
  src: string,
  options: unknown,
  { expires, signingKey }: UrlSettings & { signingKey?: string },
): Promise<string> {
  if (typeof src !== "string" || src === "") throw invalid("src", "Expected a model's path or URL.");
  if (expires !== undefined && !signingKey) {
    throw invalid("expires", 'Only a signed URL expires. Give createClient a "signingKey".');
  }
  const expiry = expires === undefined ? undefined : { expires: toSeconds(expires) };
  const target = `/thumbnail?${toQuery({ src, ...toPlain("options", options ?? {}), ...expiry })}`;
  return signingKey ? `${target}&sig=${await sign(target, signingKey)}` : target;
}

function toSeconds(expires: Date | number): number {
  const seconds = Math.ceil(typeof expires === "number" ? expires : Number(expires) / 1000);
  if (seconds >= 0 && seconds < LATEST_EXPIRY) return seconds;
  throw invalid("expires", "Expected a Date, or seconds since 1970, not milliseconds.");
}

async function sign(target: string, signingKey: string): Promise<string> {
  const { subtle } = crypto;
  if (!subtle) throw invalid("signingKey", "A page on plain HTTP has no WebCrypto to sign with. Sign on your server.");
  const encoder = new TextEncoder();
  const algorithm = { name: "HMAC", hash: "SHA-256" };
  const key = await subtle.importKey("raw", encoder.encode(signingKey), algorithm, false, ["sign"]);
  const digest = new Uint8Array(await subtle.sign(algorithm, key, encoder.encode(target)));
  const base64 = btoa(String.fromCharCode(...digest));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
