/** What holds for a third-party reader in the server and the command, shown with web-ifc. */
import { describe, expect, it } from "vitest";
import { Folder } from "../cli/command.js";
import { expectProblem, picture, useService } from "../http/service.js";
import { ifc, product } from "./ifc-files.js";

const GOOD = ifc(product(100));
/** web-ifc logs an error for a direction in place of a solid. */
const NOISY = ifc(product(100) + product(200, { item: 6 }));

function hole(_, k) {
  const id = 1000 + 10 * k;
  const at = [0.9 * Math.sin(k), 1.9 * Math.cos(1.7 * k), -1].map((value) => value.toFixed(4)).join();
  const relation = `#${id + 7}=IFCRELVOIDSELEMENT('',$,$,$,#100,#${id});`;
  return product(id, { type: "IFCOPENINGELEMENT", at, item: 21 }) + relation;
}

const DRILL = "#20=IFCCIRCLEPROFILEDEF(.AREA.,$,#9,0.05);#21=IFCEXTRUDEDAREASOLID(#20,#5,#6,8.);";
/** A box with thousands of round holes that overlap, whose boolean operations far outlast the deadlines here. */
const ENDLESS = ifc(product(100, { item: 12 }) + DRILL + Array.from({ length: 5000 }, hole).join(""));

describe("a third-party reader in the server", () => {
  const { post, metric } = useService();
  const hurried = useService({ SHADELINE_DEADLINE_MS: "3000" });

  it("is stopped at the deadline, and the next file is read", async () => {
    await expectProblem(hurried.post(ENDLESS, "width=16"), 504, "deadline_exceeded", "SHADELINE_DEADLINE_MS");
    // There is one worker. Its successor may miss a deadline as it starts, on a busy machine.
    const status = async () => (await hurried.post(GOOD, "width=16")).status;
    await expect.poll(status, { timeout: 40_000 }).toBe(200);
  });

  it("has its heap counted, and gives it back", async () => {
    await picture(post(GOOD, "width=17"));
    await expect.poll(() => metric("shadeline_memory_held_bytes")).toBeGreaterThan(2 ** 23);
    await expect.poll(() => metric("shadeline_memory_held_bytes"), { timeout: 40_000 }).toBe(0);
  });
});

describe("a third-party reader in the command", () => {
  it("prints nothing of its own", async () => {
    const folder = new Folder({ "a.ifc": NOISY });
    const { code, stdout, stderr } = await folder.run(["inspect", "a.ifc"]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    expect(JSON.parse(String(stdout)).warnings).toEqual([expect.stringContaining("#200")]);
  });

  it("is stopped at the deadline", async () => {
    const env = { SHADELINE_DEADLINE_MS: "2000" };
    const { code, stderr } = await new Folder({ "a.ifc": ENDLESS }).run(["render", "a.ifc", "-o", "a.png"], { env });
    expect(code).toBe(1);
    expect(stderr).toContain("SHADELINE_DEADLINE_MS");
  });
});
