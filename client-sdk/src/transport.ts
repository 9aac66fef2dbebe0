/** Sends a request, and sends it again where that may help. */
import { type Answer, readError } from "./answer.js";
import { type Deadline, sleep, within } from "./deadline.js";
import { invalid, ShadelineError } from "./error.js";
import { post } from "./redirects.js";
import type { CallSettings, ClientSettings } from "./types.js";
import type { Upload } from "./upload.js";

export interface Message extends Partial<Upload> {
  method: "GET" | "POST" | "DELETE";
  path: string;
  headers?: Record<string, string>;
}

export type Send = (message: Message, call?: CallSettings) => Promise<Answer>;

/** Worth a retry: no answer, a bad gateway, and a busy server. Any other failure would repeat. */
const TRANSIENT_STATUSES = [0, 502, 503];
const FIRST_BACKOFF_MS = 250;
const LONGEST_BACKOFF_MS = 8000;
/** Without a timeout, a longer Retry-After is left to the caller. */
const LONGEST_WAIT_MS = 60_000;

export function createSend(base: string, settings: ClientSettings): Send {
  const { apiKey, retries = 2 } = settings;
  if (!Number.isInteger(retries) || retries < 0) throw invalid("retries", "Expected a whole number, 0 or more.");
  // fetch would quote the key in its error.
  if (apiKey && /[^ -~]/.test(apiKey.trim())) throw invalid("apiKey", "Expected printable ASCII.");
  const authorization = apiKey ? { authorization: `Bearer ${apiKey.trim()}` } : undefined;

  async function sendOnce({ method, path, query, body, headers }: Message, signal: AbortSignal): Promise<Answer> {
    const url = base + path + (query ? `?${query}` : "");
    try {
      const init = { method, body, signal, headers: { ...authorization, ...headers } };
      const send = settings.fetch ?? fetch;
      const response = await (method === "POST" ? post(send, url, init) : send(url, init));
      return {
        status: response.status,
        headers: response.headers,
        bytes: new Uint8Array(await response.arrayBuffer()),
      };
    } catch (cause) {
      if (signal.aborted) throw signal.reason;
      throw cause instanceof ShadelineError ? cause : networkError(base + path, cause);
    }
  }

  async function sendUntilDone(message: Message, deadline: Deadline): Promise<Answer> {
    for (let attempt = 0; ; attempt++) {
      try {
        const answer = await sendOnce(message, deadline.signal);
        // An attempt whose answer was lost may have done the deleting.
        const isDeleted = message.method === "DELETE" && attempt > 0 && answer.status === 404;
        if (isDeleted || (answer.status >= 200 && answer.status < 300)) return answer;
        throw readError(answer);
      } catch (error) {
        const wait = attempt < retries ? waitAfter(error as ShadelineError, attempt, deadline) : undefined;
        if (wait === undefined) throw error;
        await sleep(wait, deadline.signal);
      }
    }
  }

  return (message, { signal, timeoutMs = settings.timeoutMs } = {}) =>
    within({ signal, timeoutMs }, (deadline) => sendUntilDone(message, deadline));
}

/** Milliseconds until the next attempt, if there is to be one. */
function waitAfter({ status, retryAfterMs }: ShadelineError, attempt: number, deadline: Deadline): number | undefined {
  if (deadline.signal.aborted || !TRANSIENT_STATUSES.includes(status)) return undefined;
  const backoff = Math.min(FIRST_BACKOFF_MS * 2 ** attempt, LONGEST_BACKOFF_MS);
  // The random part keeps callers who were refused together from coming back together.
  const wait = (retryAfterMs ?? backoff / 2) + (Math.random() * backoff) / 2;
  const left = deadline.msLeft();
  return wait < (left < 2 ** 31 ? left : LONGEST_WAIT_MS + backoff) ? wait : undefined;
}

function networkError(url: string, cause: unknown): ShadelineError {
  // Node says only "fetch failed", and keeps the reason one level down.
  const { message, code } = Object((cause as Error | undefined)?.cause ?? cause);
  return new ShadelineError("network_error", `No whole answer came from ${url}: ${message || code || cause}`, {
    cause,
  });
}
