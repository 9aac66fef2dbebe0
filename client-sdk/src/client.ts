import { type Answer, readJson, readPicture } from "./answer.js";
import { createJobs, type Jobs } from "./jobs.js";
import { createSend } from "./transport.js";
import type { CallSettings, ClientSettings, Facts, Frozen, Input, Options, Picture, UrlSettings } from "./types.js";
import { toUpload } from "./upload.js";
import { readBaseUrl, thumbnailTarget } from "./urls.js";

export interface Client {
  /** Draws a model or a scene. Options win over the scene's own, key by key. */
  render(input: Input, options?: Frozen<Options>, call?: CallSettings): Promise<Picture>;
  /** Counts and measures a model or a scene, without drawing it. */
  inspect(input: Input, options?: Frozen<Options>, call?: CallSettings): Promise<Facts>;
  /** Renders that nobody waits on. */
  jobs: Jobs;
  /** The URL of a stored model's picture, signed if the client has a `signingKey`. Nothing is sent. */
  thumbnailUrl(src: string, options?: Frozen<Options>, settings?: UrlSettings): Promise<string>;
}

/**
 * A client for the server at `baseUrl`, which may have a path prefix.
 *
 * @example
 * const client = createClient("http://localhost:3000");
 * const { bytes } = await client.render(await readFile("part.stl"), { width: 256 });
 */
export function createClient(baseUrl: string | URL, settings: ClientSettings = {}): Client {
  const base = readBaseUrl(baseUrl);
  const send = createSend(base, settings);
  const post = async (path: string, input: Input, options: unknown, call?: CallSettings): Promise<Answer> =>
    send({ method: "POST", path, ...(await toUpload(input, options)) }, call);
  return {
    render: async (input, options, call) => readPicture(await post("/render", input, options, call)),
    inspect: async (input, options, call) => readJson<Facts>(await post("/inspect", input, options, call), "triangles"),
    jobs: createJobs(send),
    thumbnailUrl: async (src, options, { expires } = {}) =>
      base + (await thumbnailTarget(src, options, { expires, signingKey: settings.signingKey })),
  };
}
