import { expect, onTestFinished, test, vi } from "vitest";
import { ProgressBar } from "../../server/cli/progress.js";
import { Folder, PART } from "./command.js";

function watchBar(isTTY) {
  const written = [];
  const stderr = { isTTY, write: (text) => written.push(text), on: () => stderr };
  vi.spyOn(process, "stderr", "get").mockReturnValue(stderr);
  vi.stubEnv("TERM", "xterm");
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  onTestFinished(() => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });
  const bar = new ProgressBar();
  bar.update(0.01);
  now.mockReturnValue(2000);
  bar.update(0.25);
  bar.clear();
  return written.join("");
}

test("a slow picture shows its progress and the time left on a terminal, and clears the line", () => {
  expect(watchBar(true)).toBe(`${"█".repeat(8)}${"░".repeat(22)} 25%, 6s left\x1b[1G\x1b[2K`);
});

test("a pipe gets none of it", () => {
  expect(watchBar(false)).toBe("");
});

test("a path-traced picture is the same on one thread as on two", async () => {
  const folder = new Folder({ "part.stl": PART });
  for (const jobs of ["1", "2"]) {
    const args = `render part.stl --engine pathtrace --width 192 --samples 16 -j ${jobs} -o ${jobs}.png`;
    expect(await folder.run(args.split(" "))).toMatchObject({ code: 0, stderr: "" });
  }
  expect(folder.read("1.png").equals(folder.read("2.png"))).toBe(true);
});
