import type { Dispatcher } from "undici";

export interface HttpClient {
  get(url: URL, headers: Record<string, string>, signal: AbortSignal): Promise<Dispatcher.ResponseData>;
  destroy(): Promise<void>;
}

/** The codes of a connection that was closed before any answer came. */
const DROPPED = ["UND_ERR_SOCKET", "ECONNRESET", "EPIPE"];

/** An origin may close an idle connection just as it is reused, so a GET that is dropped is sent once more. */
export async function createHttpClient(connectTimeout: number): Promise<HttpClient> {
  const { Agent } = await import("undici");
  // These timeouts give way to the one for the whole download.
  const settings = { connectTimeout, headersTimeout: 0, bodyTimeout: 0 };
  const keptAlive = new Agent(settings);
  // The other idle connections may be as dead as the first, so the retry opens a new one.
  const singleUse = new Agent({ ...settings, pipelining: 0 });
  return {
    async get({ origin, pathname, search }, headers, signal) {
      const request = { method: "GET", origin, path: pathname + search, headers, signal };
      try {
        return await keptAlive.request(request);
      } catch (error) {
        if (!DROPPED.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
        return singleUse.request(request);
      }
    },
    destroy: async () => void (await Promise.all([keptAlive.destroy(), singleUse.destroy()])),
  };
}
