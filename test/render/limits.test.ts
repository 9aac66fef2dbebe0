import { expect, test } from "vitest";
import { withCore } from "../../server/render/core.js";

test("a render that asks for more than 4 GiB is refused, and the next one runs", async () => {
  await expect(withCore((core) => core.createMaterials(2 ** 30))).rejects.toMatchObject({
    status: 413,
    detail: expect.stringContaining("4 GiB"),
  });
  expect(await withCore((core) => core.ranOutOfMemory())).toBeFalsy();
});
