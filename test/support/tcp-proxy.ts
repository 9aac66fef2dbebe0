import { once } from "node:events";
import { connect, createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { onTestFinished } from "vitest";

/** A proxy to a local port, for the length of one test. With `tls` options it ends TLS, as a hosted Redis's does. */
export async function startProxy(target, tls?) {
  const pairs = [];
  const serverNames = [];
  let isSilent = false;
  const mute = (pair) => {
    pair.isSilent = true;
  };
  const accept = (front) => {
    const back = connect(proxy.target, "127.0.0.1");
    const pair = { front, back, isSilent };
    pairs.push(pair);
    serverNames.push(front.servername);
    for (const [from, to] of [
      [front, back],
      [back, front],
    ]) {
      from.setNoDelay();
      from.on("data", (bytes) => pair.isSilent || to.write(bytes));
      from.on("end", () => pair.isSilent || to.end());
      from.on("error", () => pair.isSilent || to.destroy());
    }
  };
  const options = { allowHalfOpen: true, ...tls };
  const server = (tls ? createTlsServer(options, accept) : createServer(options, accept)).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    for (const { front, back } of pairs) for (const socket of [front, back]) socket.destroy();
    server.close();
  });
  const proxy = {
    port: server.address().port,
    /** Where new connections go. */
    target,
    serverNames,
    /** Open connections never carry another byte, not even their end. Nor do new ones, until `resume`. */
    silence() {
      isSilent = true;
      pairs.forEach(mute);
    },
    resume() {
      isSilent = false;
    },
  };
  return proxy;
}
