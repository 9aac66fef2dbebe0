/** OpenCASCADE, as the server and the command run it. */
import { describe, expect, it } from "vitest";
import { Folder } from "../../cli/command.js";
import { BOX, expectProblem, useService } from "../../http/service.js";
import { Pixels } from "../../support/pixels.js";
import { iges, step, tube } from "./files.js";

/** Minutes of meshing in one call of the library, from a small file. */
const ENDLESS = iges([...tube(), ...Array(20_000).fill(tube()[2])]);

describe("the command", () => {
  // The library prints a count of every IGES file's entities, and a line for each fault in a STEP file's syntax.
  it.each([
    ["a.igs", iges(tube())],
    ["a.stp", step((file) => file.product(file.cylinder().solid)).replace("PLANE('',", "PLANE('',,")],
  ])("prints nothing of the library's for %s", async (name, content) => {
    const { code, stdout, stderr } = await new Folder({ [name]: content }).run([
      "render",
      name,
      "-o",
      "-",
      "--width",
      "32",
    ]);
    expect(code).toBe(0);
    expect(stderr).toMatch(/^(warning: .*\n)*$/);
    expect(stdout.toString("latin1")).toMatch(/^\x89PNG.*IEND.{4}$/s);
    expect((await Pixels.decode(stdout)).width).toBe(32);
  });

  it("stops the library at the deadline", async () => {
    const env = { SHADELINE_DEADLINE_MS: "2000" };
    const { code, stderr } = await new Folder({ "a.igs": ENDLESS }).run(["render", "a.igs"], { env });
    expect(code).toBe(1);
    expect(stderr).toMatch(/deadline|2000 ms/);
  });
});

describe("the server", () => {
  const { post } = useService({ SHADELINE_DEADLINE_MS: "3000" });

  it("stops the library at the deadline, and goes on serving", async () => {
    await expectProblem(post(ENDLESS), 504, "deadline_exceeded", "");
    // The new worker starts inside the next request's deadline.
    await expect.poll(async () => (await post(BOX)).status).toBe(200);
  });
});
