/** Vitest's global setup. Workers and child processes run `dist`, so it is brought up to date before each run. */
import type { TestProject } from "vitest/node";
import { build, stepsUpTo } from "../../server/build/build.mjs";

/** The slow steps, each with the tests that read its output. */
const SLOW_STEPS = {
  sdk: /\/test\/client-sdk\/package\.test/,
  playground: /\/test\/playground\/(browser|route)\.test/,
};

function buildFor(testFiles: string[]): Promise<void> {
  const needed = Object.entries(SLOW_STEPS).filter(([, readers]) => testFiles.some((file) => readers.test(file)));
  return build([...stepsUpTo("command"), ...needed.map(([name]) => name)]);
}

export default async function setup(project: TestProject): Promise<void> {
  await buildFor(project.vitest.state.getPaths());
  project.onTestsRerun((tests) => buildFor(tests.map(({ moduleId }) => moduleId)));
}
