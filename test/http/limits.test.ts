import { describe, test } from "vitest";
import { BOX, expectProblem, form, picture, stl, useService } from "./service.js";

const expectLimit = (pending, words) => expectProblem(pending, 413, "limit_exceeded", words);

describe("limits from the settings", () => {
  const { post } = useService({
    SHADELINE_MAX_UPLOAD_BYTES: "2000",
    SHADELINE_MAX_TRIANGLES: "12",
    SHADELINE_MAX_PIXELS: "256",
  });
  const padded = (length) => JSON.stringify(BOX).padEnd(length);

  test("upload size, declared or not", async () => {
    await expectLimit(post(padded(2001)), "2000");
    await expectLimit(post(padded(20_000_000)), "2000");
    await expectLimit(post(new Blob([padded(2001)]).stream()), "2000");
    await picture(post(padded(2000)));
  });

  test("triangles, in a file and over a scene", async () => {
    await expectLimit(post(stl(13), "width=16"), "12");
    await expectLimit(post({ ...BOX, objects: [...BOX.objects, ...BOX.objects] }), "12");
    await picture(post(stl(12), "width=16"));
  });

  test("pixels", async () => {
    await expectLimit(post(BOX, "height=17"), "256");
    await picture(post(BOX, "height=16"));
  });
});

describe("fixed limits", () => {
  const { post } = useService();

  test("scene JSON", () => expectLimit(post("{}".padEnd(2 ** 26 + 1)), String(2 ** 26)));

  test("parts", () => expectLimit(post(form(...Array(1001).fill(["f", "x", "a.txt"]))), "1000"));

  test("the URL's length", () => expectLimit(post(BOX, `file=${"a".repeat(20_000)}`), "URL"));

  test.each(["format=png&width=16384", "format=webp&width=16383", "format=jpeg&width=16384"])(
    "the widest picture allowed can be encoded: %s",
    (query) => picture(post(BOX, `${query}&height=2`)),
  );
});
