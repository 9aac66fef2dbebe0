/** `fetch` follows a 301, 302 or 303 by turning a POST into a GET with no body. Here that is an error which says so. */
import { ShadelineError } from "./error.js";
import type { ClientSettings } from "./types.js";

type Fetch = NonNullable<ClientSettings["fetch"]>;
type Init = RequestInit & { headers: Record<string, string> };

const KEEPS_METHOD = [307, 308];
const CHANGES_METHOD = [301, 302, 303];
/** As in `fetch`. */
const MAX_REDIRECTS = 20;

export async function post(send: Fetch, firstUrl: string, init: Init): Promise<Response> {
  const headers = { ...init.headers };
  let url = firstUrl;
  for (let redirects = 0; ; redirects++) {
    const response = await send(url, { ...init, headers: { ...headers }, redirect: "manual" });
    if (response.type === "opaqueredirect") return postFromPage(send, firstUrl, init);
    const { status } = response;
    const location = response.headers.get("location");
    if (!location || ![...KEEPS_METHOD, ...CHANGES_METHOD].includes(status)) return response;
    await response.arrayBuffer();
    const next = new URL(location, url);
    if (CHANGES_METHOD.includes(status)) throw redirectError(firstUrl, next, status, "which would turn it into a GET");
    if (redirects === MAX_REDIRECTS) throw redirectError(firstUrl, next, status, `over ${MAX_REDIRECTS} times`);
    // As in `fetch`, the key is not given to another origin.
    if (next.origin !== new URL(url).origin) delete headers.authorization;
    url = next.href;
  }
}

/** A browser hides a redirect's status, so it is followed, and the server's 405 shows that the method changed. */
async function postFromPage(send: Fetch, url: string, init: Init): Promise<Response> {
  const response = await send(url, init);
  if (!response.redirected || response.status !== 405) return response;
  throw redirectError(url, new URL(response.url), response.status, "which turned it into a GET");
}

/** Queries are left out, since one may hold a token. */
function redirectError(from: string, to: URL, status: number, how: string): ShadelineError {
  const cause = `The POST to ${from.split("?")[0]} was redirected to ${to.origin + to.pathname}, ${how}.`;
  const advice = "Give createClient the server's final URL, or redirect there with a 307 or 308.";
  return new ShadelineError("unexpected_response", `${cause} ${advice}`, { status });
}
