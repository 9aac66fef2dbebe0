import type { Renderer, RunOptions } from "../pool/renderer.js";
import { SourcesNeeded } from "../pool/sources-needed.js";
import type { Facts } from "../render/inspect.js";
import type { Picture } from "../render/picture.js";
import type { RenderRequest } from "../request/index.js";
import { toLoaded } from "./gather.js";
import type { Sources } from "./sources.js";

/** Only a worker reads a scene. If it finds a `url`, it hands the request back, and gets it again with the files. */
export class LoadingRenderer implements Renderer {
  constructor(
    private readonly pool: Renderer,
    private readonly sources: Sources,
  ) {}

  render(request: RenderRequest, options: RunOptions = {}): Promise<Picture> {
    return this.loading(request, options, (whole) => this.pool.render(whole, options));
  }

  inspect(request: RenderRequest, options: RunOptions = {}): Promise<Facts> {
    return this.loading(request, options, (whole) => this.pool.inspect(whole, options));
  }

  private async loading<Result>(
    request: RenderRequest,
    options: RunOptions,
    run: (request: RenderRequest) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await run(request);
    } catch (error) {
      if (!(error instanceof SourcesNeeded)) throw error;
      const { urls, takenNames } = error.wanted;
      const gathered = await this.sources.gather({ sources: urls, takenNames }, options);
      return run({ ...request, body: error.body, loaded: toLoaded(gathered) });
    }
  }
}
