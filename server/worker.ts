import { runWorker } from "./jobs/run-worker.js";

await runWorker(process.env).catch((error: Error) => {
  console.error(`The Shadeline worker cannot start. ${error.message}`);
  process.exit(1);
});
