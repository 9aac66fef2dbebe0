import type { AddressInfo } from "node:net";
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
  if (settings.apiKeys.length === 0 && !isLoopback((app.server.address() as AddressInfo).address)) {
    app.log.warn(`HOST is ${host} and SHADELINE_API_KEYS is not set, so anyone who can reach the server may use it.`);
  }
  stopOnSignal(app.log, () => app.shutDown());
}

function isLoopback(address: string): boolean {
  return /^(::1$|(::ffff:)?127\.)/.test(address);
}
