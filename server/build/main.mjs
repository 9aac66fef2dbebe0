// Builds what is stale. Usage: main.mjs [LAST_STEP]
import { build, stepsUpTo } from "./build.mjs";

await build(stepsUpTo(process.argv[2])).catch((error) => {
  console.error(error.message);
  process.exit(1);
});
