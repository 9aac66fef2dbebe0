import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { BOX, expectProblem, picture, useService } from "./service.js";
import { open } from "./socket.js";

const SCENE = JSON.stringify(BOX);

describe("one slot, and no queue", () => {
  const { call, post, metric, port } = useService({ SHADELINE_MAX_QUEUE: "0" });
  const places = () => expect.poll(() => metric("shadeline_in_flight_requests"));

  test("an upload keeps its slot, and another is refused before it is invited to send", async () => {
    const [first, second] = [await open(port()), await open(port())];
    first.post({ "Content-Length": SCENE.length, Expect: "100-continue" });
    await first.until("100 Continue");
    expect((await call("/readyz")).status).toBe(503);

    second.post({ "Content-Length": 400_000_000, Expect: "100-continue" });
    const refusal = await second.until("SHADELINE_MAX_QUEUE");
    expect(refusal).toMatch(/^HTTP\/1.1 503 .*retry-after: 1/is);
    expect(refusal).toMatch(/^connection: close/im);

    first.socket.write(SCENE);
    expect(await first.until("200 OK")).toMatch(/^connection: keep-alive/im);
    await places().toBe(0);
  });

  test("an upload that breaks off gives its slot back", async () => {
    const caller = await open(port());
    caller.post({ "Content-Length": 1000 }, "{");
    await places().toBe(1);
    caller.socket.destroy();
    await places().toBe(0);
    await picture(post(BOX));
  });
});

describe("the bytes in flight", () => {
  const env = { SHADELINE_MAX_UPLOAD_BYTES: "100000", SHADELINE_MAX_IN_FLIGHT_BYTES: "150000" };
  const { post, metric, port } = useService(env);
  const bytes = () => expect.poll(() => metric("shadeline_in_flight_bytes"));

  test("are bounded over all uploads, declared or not", async () => {
    const holder = await open(port());
    holder.post({ "Content-Length": 100_000 }, SCENE.padEnd(10_000));
    await bytes().toBe(100_000);
    const large = SCENE.padEnd(50_001);
    await expectProblem(post(large), 503, "overloaded", "SHADELINE_MAX_IN_FLIGHT_BYTES");
    await expectProblem(post(new Blob([large]).stream()), 503, "overloaded", "150000");
    await picture(post(SCENE.padEnd(50_000)));

    holder.socket.write(" ".repeat(90_000));
    await holder.until("200 OK");
    await bytes().toBe(0);
    await picture(post(large));
  });

  test("do not count a length that is only claimed", async () => {
    (await open(port())).post({ "Content-Length": 100_000 }, "{");
    await bytes().toBe(1);
    await picture(post(SCENE.padEnd(100_000)));
  });

  test("are given back for pipelined requests whose connection closes", async () => {
    await bytes().toBe(0);
    const caller = await open(port());
    const slow = JSON.stringify({ ...BOX, width: 4000, samples: 64 });
    for (let i = 0; i < 12; i++) caller.post({ "Content-Length": slow.length }, slow);
    await expect.poll(() => metric("shadeline_in_flight_requests")).toBe(12);
    caller.socket.destroy();
    await bytes().toBe(0);
    await expect.poll(() => metric("shadeline_queue_depth")).toBe(0);
  });
});

describe("a stall of 400 ms", () => {
  const { post, port } = useService({ SHADELINE_STALL_MS: "400" });

  test.each([
    ["stops", 1e6],
    ["drips", 50],
  ])("ends an upload that %s, with the cause", async (_, dripMs) => {
    const caller = await open(port());
    caller.post({ "Content-Length": 100_000 }, "{");
    const drip = setInterval(() => caller.socket.write(" "), dripMs);
    const closed = new Promise((resolve) => caller.socket.on("close", resolve));
    expect(await caller.until("SHADELINE_STALL_MS")).toContain("HTTP/1.1 400");
    await closed;
    clearInterval(drip);
  });

  test("does not cut short a render that takes longer", async () => {
    await picture(post(BOX));
    await picture(post(BOX, "width=2048&samples=16"));
  });
});

describe("a refusal during an upload with Connection: close", () => {
  const { port } = useService({ SHADELINE_MAX_UPLOAD_BYTES: "1000" });

  test("lets the caller finish sending, as one that reads only afterwards must", async () => {
    const socket = connect({ port: port(), host: "127.0.0.1", allowHalfOpen: true }).pause();
    socket.on("error", () => {});
    socket.write("POST /render HTTP/1.1\r\nHost: test\r\nConnection: close\r\nContent-Length: 50000000\r\n\r\n");
    expect(await new Promise((resolve) => socket.write(Buffer.alloc(50_000_000), resolve))).toBeFalsy();
    expect(String(Buffer.concat(await socket.toArray()))).toMatch(/^HTTP\/1.1 413.*connection: close/is);
  });
});
