// Builds what is stale, and serves. `npm run dev` starts it again after each edit.
import { build, stepsUpTo } from "./build.mjs";

await build([...stepsUpTo("environments"), "playground"]).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
await import(new URL("../../dist/server/main.js", import.meta.url).href);
