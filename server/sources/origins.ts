import { posix } from "node:path";
import { unescaped, withSlashes } from "../files/side-files.js";
import { referenceSpellings } from "../files/spellings.js";
import { quote, RequestError } from "../scene/errors.js";
import type { SourceSettings } from "../settings/sources.js";
import { download } from "./download.js";
import type { HttpClient } from "./http-client.js";
import { PausableTimeout } from "./pausable-timeout.js";
import type { Content, ReadOptions, Store } from "./store.js";
import { conditionFor, stampOf } from "./validators.js";

const EAST_ASIAN = /[\u3000-\ud7af\uff00-\uffef]/;
const MAX_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const ABSENT = [404, 410];
/** A storage bucket that forbids listing answers with one of these, not 404, for a missing file. */
const ACCESS_DENIED = [400, 401, 403];
const HEADERS = { "user-agent": "Shadeline", "accept-encoding": "identity" };

type ReadResult = Content | "unchanged" | undefined;

/** The files on the allowed origins. An address is a URL. */
export class OriginStore implements Store {
  private readonly timeout: PausableTimeout;

  constructor(
    private readonly settings: SourceSettings,
    private readonly client: () => Promise<HttpClient>,
  ) {
    this.timeout = new PausableTimeout(settings.fetchTimeoutMs);
  }

  locate(source: string): string {
    const url = parseUrl(source);
    const reason = this.whyForbidden(url);
    if (!url || reason) throw new RequestError("forbidden_source", `The URL ${reason}.`);
    return url.href;
  }

  nameOf(address: string): string {
    const { host, pathname } = new URL(address);
    return posix.join(host, unescaped(pathname));
  }

  /** An origin cannot be listed, so only the name as written and its last part are tried. */
  async *candidates(reference: string, from?: string): AsyncIterable<string> {
    // Each guess costs a request, and almost any name is valid in the single-byte code pages, so those are not tried.
    const spellings = [reference, ...referenceSpellings(reference).filter((name) => EAST_ASIAN.test(name))];
    const paths = spellings.map(withSlashes).flatMap((path) => [path, `./${posix.basename(path)}`]);
    // A model's own query is not passed on, and a "#" in a file's name starts no fragment.
    const urls = paths.map((each) => parseUrl(each.replaceAll("#", "%23"), from));
    yield* new Set(urls.flatMap((url) => (url && !this.whyForbidden(url) ? url.href : [])));
  }

  read(address: string, options: ReadOptions): Promise<ReadResult> {
    const { timeout, settings } = this;
    return timeout.during(async () => {
      try {
        return await this.follow(address, { ...options, signal: AbortSignal.any([options.signal, timeout.signal]) });
      } catch (error) {
        options.signal.throwIfAborted();
        if (error instanceof RequestError) throw error;
        // The client's own message may repeat the URL.
        const cause = timeout.signal.aborted
          ? `the downloads took over ${settings.fetchTimeoutMs} ms (SHADELINE_FETCH_TIMEOUT_MS)`
          : `the download failed with ${(error as NodeJS.ErrnoException).code ?? (error as Error).name}`;
        throw this.failed(address, cause);
      }
    });
  }

  private async follow(address: string, options: ReadOptions): Promise<ReadResult> {
    const client = await this.client();
    let url = new URL(address);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const condition = conditionFor(url, options.stamp);
      const answer = await client.get(url, { ...HEADERS, ...condition }, options.signal);
      const { statusCode: status, headers, body } = answer;
      try {
        if (status === 200) return { ...(await download(answer, options)), stamp: stampOf(url, headers) };
        if (status === 304 && condition) return "unchanged";
        if (ABSENT.includes(status) || (options.isSideFile && ACCESS_DENIED.includes(status))) return undefined;
        if (!REDIRECTS.includes(status) || typeof headers.location !== "string") {
          throw this.failed(address, `the origin answered with status ${status}`);
        }
        url = this.redirected(address, parseUrl(escapeHighBytes(headers.location), url.href));
      } finally {
        body.on("error", () => {}).destroy();
      }
    }
    throw this.failed(address, `it redirects more than ${MAX_REDIRECTS} times`);
  }

  private redirected(address: string, url: URL | undefined): URL {
    const reason = this.whyForbidden(url);
    if (url && !reason) return url;
    throw new RequestError("forbidden_source", `${quote(this.nameOf(address))} redirects to a URL that ${reason}.`);
  }

  private whyForbidden(url: URL | undefined): string | undefined {
    const { allowedOrigins } = this.settings;
    if (allowedOrigins.length === 0) return "is refused, because SHADELINE_ALLOWED_ORIGINS is not set";
    // The origin of a "blob:" URL is that of the URL inside it.
    if (!url || !/^https?:$/.test(url.protocol)) return "is no http or https URL on one of SHADELINE_ALLOWED_ORIGINS";
    if (url.username || url.password) return "has a user name or password, which is not allowed";
    if (allowedOrigins.includes(url.origin)) return undefined;
    return `is on ${quote(url.origin)}, which is not one of SHADELINE_ALLOWED_ORIGINS`;
  }

  private failed(address: string, cause: string): RequestError {
    const detail = `${quote(this.nameOf(address))} could not be fetched: ${cause}. Check the origin, and try again.`;
    return new RequestError("source_failed", detail);
  }
}

/** A header is read as one character a byte. Escaping each byte keeps a raw name in UTF-8, or any encoding, intact. */
function escapeHighBytes(header: string): string {
  return header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

function parseUrl(text: string, base?: string): URL | undefined {
  if (!URL.canParse(text, base)) return undefined;
  const url = new URL(text, base);
  url.hash = "";
  return url;
}
