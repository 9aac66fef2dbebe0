/** The option `plate`, by every way in. The playground's menu is in its own tests. */
import { describe, expect, it } from "vitest";
import { createClient } from "../../client-sdk/src/index.js";
import { Folder } from "../cli/command.js";
import { bambu, plate, project, THREE_PLATES } from "../formats/3mf/projects.js";
import { useRoot } from "../sources/places.js";
import { expectProblem, facts, picture, stl, useService } from "./service.js";

/** Two layers of a corner, whose first side is `length` long. */
function gcode(length) {
  const layer = (z) => `; CHANGE_LAYER\n; FEATURE: Outer wall\nG1 X10 Y10 Z${z}\nG1 X${10 + length} E1\nG1 Y15 E0.2\n`;
  return `G90\nM83\n${layer(0.2)}${layer(0.4)}`;
}
const SLICED = { "Metadata/plate_2.gcode": gcode(5), "Metadata/plate_3.gcode": gcode(20) };
const FILES = {
  "project.3mf": THREE_PLATES,
  "sliced.gcode.3mf": project([], { ...bambu([plate(1), plate(2), plate(3)]), ...SLICED }, ""),
};
const disk = useRoot();
disk.put(FILES);
const { call, post, inspect, port } = useService({ SHADELINE_FILES_ROOT: disk.root });
const placed = (bytes, plate) => ({ geometry: { type: "model", data: bytes.toString("base64"), plate } });

describe.each(Object.entries(FILES))("%s", (name, bytes) => {
  const draw = (plate) => picture(post(bytes, `width=32&plate=${plate}`));

  it("gives one picture of each plate through /render, thumbnails, jobs and the SDK", async () => {
    const client = createClient(`http://127.0.0.1:${port()}`);
    const seen = new Set();
    for (const plate of [2, 3, "all"]) {
      const expected = await draw(plate);
      const thumbnail = await call(`/thumbnail?src=${name}&width=32&plate=${plate}`);
      expect(await picture(thumbnail)).toEqual(expected);
      const { id } = await client.jobs.submit(bytes, { width: 32, plate });
      expect(Buffer.from((await client.jobs.wait(id)).bytes)).toEqual(expected);
      seen.add(expected.toString("hex")).add(thumbnail.headers.get("etag"));
    }
    expect(seen.size).toBe(6);
    expect(await picture(post(bytes, "width=32"))).toEqual(await draw(2));
    expect((await client.inspect(bytes, { plate: 3 })).plates.map(({ number }) => number)).toContain(3);
  });

  it("lets each object choose its own", async () => {
    const [two, three] = await Promise.all([2, 3].map((plate) => facts(inspect(bytes, `plate=${plate}`))));
    expect(three.bounds).not.toEqual(two.bounds);
    const both = await facts(inspect({ plate: 3, objects: [placed(bytes, 2), placed(bytes), placed(bytes)] }));
    expect(both.triangles).toBe(two.triangles + 2 * three.triangles);
  });

  it("refuses a plate that is not there", async () => {
    await expectProblem(post(bytes, "plate=4"), 400, "invalid_request", "There is no plate 4");
    await expectProblem(post(bytes, "plate=0"), 400, "invalid_request", "plate");
  });

  it("is chosen in the command, whose folder mode draws again for another plate", async () => {
    const folder = new Folder({ [`in/${name}`]: bytes });
    for (const plate of ["3", "all"]) {
      await folder.run(["render", "in", "-o", "out", "-j1", "--width", "32", "--plate", plate]);
      const [drawn] = folder.list("out").filter((each) => each.endsWith(".png"));
      expect(folder.read(`out/${drawn}`)).toEqual(await draw(plate));
    }
    const { stdout } = await folder.run(["inspect", `in/${name}`, "--plate", "3"]);
    expect(JSON.parse(String(stdout)).bounds).toEqual((await facts(inspect(bytes, "plate=3"))).bounds);
  });
});

it("warns where a plate has no effect, even under strict", async () => {
  const warnings = async (body, query = "") => {
    const response = await post(body, `width=16&strict=true&${query}`);
    await picture(response);
    return response.headers.get("shadeline-warnings") ?? "";
  };
  expect(await warnings(stl(), "plate=2")).toMatch(/plate.* does nothing/);
  expect(await warnings(gcode(5), "plate=2")).toMatch(/plate.* does nothing/);
  expect(await warnings({ objects: [placed(stl(), 2)] })).toMatch(/geometry\.plate.* does nothing/);
  expect(await warnings({ plate: 3, objects: [placed(THREE_PLATES, 2)] })).toMatch(/of its own/);
  expect(await warnings(THREE_PLATES, "plate=2")).not.toContain("plate");
});
