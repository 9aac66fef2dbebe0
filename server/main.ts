import { buildApp } from "./http/app.js";
import { readSettings } from "./http/settings.js";

try {
  const settings = readSettings(process.env);
  const { host, port } = settings;
  const app = await buildApp(settings);
  const address = await app.listen({ host, port }).catch((error: Error) => {
    throw new Error(`HOST ${host} and PORT ${port} cannot be used: ${error.message}`);
  });
  // Requests under way are finished. A second signal finds no handler, and ends the process at once.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => app.close());
  console.log(`Shadeline is listening on ${address}`);
} catch (error) {
  console.error(`Shadeline cannot start. ${(error as Error).message}`);
  process.exit(1);
}
