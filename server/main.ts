import { serve } from "./http/serve.js";

await serve(process.env).catch((error: Error) => {
  console.error(`Shadeline cannot start. ${error.message}`);
  process.exit(1);
});
