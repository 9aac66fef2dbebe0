import { defineConfig } from "vitest/config";

export default defineConfig({
  // Vite leaves .cts files alone unless told.
  oxc: { include: /\.[cm]?ts$/ },
  test: {
    include: ["test/**/*.test.ts"],
    // Many tests wait for a process or a socket, so no core is kept free.
    maxWorkers: "100%",
    testTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
    hookTimeout: 60_000,
  },
});
