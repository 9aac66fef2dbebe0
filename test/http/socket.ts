import { once } from "node:events";
import { connect } from "node:net";
import { onTestFinished, vi } from "vitest";

/** A bare connection to the test's own server, for what `fetch` will not do. */
export async function open(port) {
  const socket = connect(port, "127.0.0.1");
  onTestFinished(() => socket.destroy());
  await once(socket, "connect");
  let received = "";
  socket.on("data", (bytes) => (received += bytes.toString("latin1"))).on("error", () => {});
  return {
    socket,
    post(headers, body = "") {
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      socket.write(`POST /render HTTP/1.1\r\nHost: test\r\n${lines.join("")}\r\n${body}`);
    },
    /** All that has come, once it holds `text`. */
    until: (text) => vi.waitUntil(() => received.includes(text) && received, 20_000),
  };
}
