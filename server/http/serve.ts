import { stopOnSignal } from "../service/stop.js";
import { readSettings } from "../settings/index.js";
import { buildApp } from "./app.js";

/** Runs the server until a signal stops the process. */
export async function serve(env: NodeJS.ProcessEnv): Promise<void> {
  const settings = readSettings(env);
  const { host, port } = settings;
  const app = await buildApp(settings);
  const listenTextResolver = (address: string): string => `Shadeline is listening on ${address}`;
  await app.listen({ host, port, listenTextResolver }).catch((error: Error) => {
    throw new Error(`HOST ${host} and PORT ${port} cannot be used: ${error.message}`);
  });
  stopOnSignal(app.log, () => app.shutDown());
}
