import { expect } from "vitest";
import { withCore } from "../../server/render/core.js";
import { renderChecked } from "../../server/render/index.js";
import { createSharedFramebuffer, HelperRenderer, PrimaryRenderer } from "../../server/render/shared-bands.js";
import { readRequest } from "../../server/request/index.js";
import { DEFAULT_LIMITS } from "../../server/scene/limits.js";

/** Draws only the bands that `picks`, from the last to the first, as no real helper would. */
class Backwards extends HelperRenderer {
  constructor(
    framebuffer,
    readonly picks,
  ) {
    super(framebuffer);
  }

  override draw(bands) {
    const { counters, isDelivered } = this.framebuffer;
    for (let band = bands.count - 1; band > 0; band--) {
      if (!this.picks(band) || isDelivered[band]) continue;
      // The real helper takes this band, and then finds that none is left.
      counters[0] = band;
      super.draw({ ...bands, count: band + 1 });
    }
    counters[0] = bands.count;
    return true;
  }
}

/**
 * Draws a request on this thread, as helpers and then as the primary, who finds every band but the first taken. Those
 * that no helper picks are as if lost with their thread.
 */
export async function drawInTurns(request, ...helpers) {
  const read = () => readRequest(request, DEFAULT_LIMITS);
  const { scene } = await read();
  const framebuffer = createSharedFramebuffer(scene, await withCore((core) => core.pathPixelBytes()));
  const primary = new PrimaryRenderer(scene, { minDrawMs: 0, createFramebuffer: () => framebuffer, call() {} });
  primary.callHelpers(1);
  for (const picks of helpers) {
    expect(await renderChecked(await read(), DEFAULT_LIMITS, 0, new Backwards(framebuffer, picks))).toBeUndefined();
  }
  const drawAll = primary.draw.bind(primary);
  let collected = 0;
  primary.draw = (bands, onProgress) => {
    const collect = (band, shared) => {
      collected++;
      bands.collect(band, shared);
    };
    return drawAll({ ...bands, collect }, onProgress);
  };
  const picture = await renderChecked(await read(), DEFAULT_LIMITS, 0, primary);
  expect(collected).toBeGreaterThan(0);
  return picture;
}
