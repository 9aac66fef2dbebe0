import { defineConfig } from "vitest/config";

/** What `npm run test:quick` leaves out: files that take seconds, or need Redis, Chromium or the public samples. */
const SLOW = [
  "test/{cli,client-sdk,jobs,pool,releases}/**",
  "test/assembly/{agreement,coverage,faces,framing,reference}.test.ts",
  "test/formats/{limits,samples,wasm-readers,ways-in}.test.ts",
  "test/formats/step/isolation.test.ts",
  "test/http/{access,admission,docs-page,limits,memory,openapi,plates,serve,thumbnail/cache}.test.ts",
  "test/mesh/{limits,triangulate}.test.ts",
  "test/playground/{browser,route}.test.ts",
  "test/render/{photo,several-models}.test.ts",
  "test/request/bodies.test.ts",
  "test/sources/{disk,origins}.test.ts",
];

export default defineConfig(({ mode }) => ({
  // Vite leaves .cts files alone unless told.
  oxc: { include: /\.[cm]?ts$/ },
  test: {
    include: ["test/**/*.test.ts"],
    // Importing the server afresh for each file would take longer than the quick tests do.
    ...(mode === "quick" && { exclude: SLOW, isolate: false }),
    globalSetup: "test/support/build.ts",
    // The core and the pool's workers are not among a test's imports, so watch mode would miss edits to them.
    forceRerunTriggers: ["assembly", "server"].map((folder) => `${import.meta.dirname}/${folder}/**`),
    // Vite does not watch dist, and would keep the bindings of an earlier core.
    server: { deps: { external: [/\/dist\/(core|manifold)\//] } },
    // Many tests wait for a process or a socket, so no core is kept free.
    maxWorkers: "100%",
    testTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
    hookTimeout: 60_000,
  },
}));
