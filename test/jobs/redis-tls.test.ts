import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import {
  describeWithRedis,
  freePort,
  PASSWORD,
  SENTINEL_PASSWORD,
  startRedis,
  startSentinel,
} from "../support/redis.js";
import { startProxy } from "../support/tcp-proxy.js";
import { launchWorker, openStore, refusal } from "./support.js";

const LOGIN = `:${encodeURIComponent(PASSWORD)}@`;

// The workers are processes, since Node reads NODE_EXTRA_CA_CERTS only as it starts.
describeWithRedis("Redis over TLS", (redis) => {
  let [key, cert] = ["", ""];
  beforeAll(() => {
    [key, cert] = [join(redis.folder, "key.pem"), join(redis.folder, "cert.pem")];
    const request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=localhost -addext";
    const names = "subjectAltName=DNS:localhost,IP:127.0.0.1";
    execFileSync("openssl", [...request.split(" "), names, "-keyout", key, "-out", cert], { stdio: "pipe" });
  });
  const startTlsProxy = () => startProxy(redis.port, { key: readFileSync(key), cert: readFileSync(cert) });

  async function expectJobTaken(plainUrl, env) {
    const front = await openStore({ REDIS_URL: plainUrl, SHADELINE_JOB_CONCURRENCY: "0" });
    await launchWorker({ NODE_EXTRA_CA_CERTS: cert, ...env });
    await front.reach(await front.submit('{"width":8,"objects":[{"geometry":{"type":"box"}}]}'), "done");
  }

  it.each([
    ["localhost", "localhost"],
    ["127.0.0.1", false],
  ])("gives %s the server name %s on every connection", async (host, name) => {
    const proxy = await startTlsProxy();
    await expectJobTaken(redis.url, { REDIS_URL: `rediss://${LOGIN}${host}:${proxy.port}` });
    expect(new Set(proxy.serverNames)).toEqual(new Set([name]));
  });

  it("refuses a certificate that it does not trust", async () => {
    const { submit, lines } = await openStore({ REDIS_URL: `rediss://localhost:${(await startTlsProxy()).port}` });
    await expect(submit()).rejects.toMatchObject(refusal("overloaded", "REDIS_URL"));
    expect(lines.join()).toMatch(/self.signed certificate/);
  });

  it("speaks TLS to the sentinels and to their primary", async () => {
    const tls = { "tls-cert-file": cert, "tls-key-file": key, "tls-ca-cert-file": cert, "tls-auth-clients": "no" };
    const [primaryPort, sentinelPort] = [await freePort(), await freePort()];
    const primary = await startRedis({ ...tls, "tls-port": primaryPort });
    await startSentinel({ port: primaryPort }, { ...tls, "tls-port": sentinelPort, "tls-replication": "yes" });
    await expectJobTaken(primary.url, {
      REDIS_URL: `rediss+sentinel://${LOGIN}localhost:${sentinelPort}/jobs`,
      SHADELINE_SENTINEL_USERNAME: "default",
      SHADELINE_SENTINEL_PASSWORD: SENTINEL_PASSWORD,
    });
  });
});
