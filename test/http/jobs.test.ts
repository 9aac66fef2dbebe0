import { randomUUID } from "node:crypto";
import { describe, expect, it } from "vitest";
import { until } from "../jobs/support.js";
import { BOX, expectProblem, form, picture, stl, useService } from "./service.js";

const ENDLESS = { width: 8000, samples: 64, engine: "raytrace", objects: [{ geometry: { type: "torus" } }] };

describe("/jobs", () => {
  const service = useService({
    SHADELINE_API_KEYS: "one,two",
    SHADELINE_JOB_MAX_UPLOAD_BYTES: "5000",
    SHADELINE_MAX_JOBS: "2",
  });
  const call = (path, method = "GET", body = undefined, headers = {}) =>
    service.call(path, { method, body, headers: { authorization: "Bearer one", ...headers } });
  const post = (body, query = "", headers = {}) =>
    call(`/jobs?${query}`, "POST", body?.constructor === Object ? JSON.stringify(body) : body, headers);
  const submit = async (...args) => (await post(...args)).headers.get("location");
  const reach = (path, state) =>
    until(async () => {
      const status = await (await call(path)).json();
      expect(status.state).toBe(state);
      return status;
    });

  it("gives the picture that /render gives", async () => {
    const body = form(["file", "mtllib lost.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "a.obj"]);
    const accepted = await post(body, "width=24&format=webp");
    const answer = await accepted.json();
    const path = `/jobs/${answer.id}`;
    expect([accepted.status, accepted.headers.get("location"), answer.state]).toEqual([202, path, "queued"]);
    const status = await reach(path, "done");
    expect(status).toMatchObject({ contentType: "image/webp", warnings: [expect.stringContaining("lost.mtl")] });

    const [image, direct] = [await call(`${path}/image`), await call("/render?width=24&format=webp", "POST", body)];
    for (const name of ["content-type", "shadeline-warnings"]) {
      expect(image.headers.get(name)).toBe(direct.headers.get(name));
    }
    expect(image.headers.get("server-timing")).toContain(`render;dur=${status.timing.render.toFixed(2)}`);
    expect(await picture(image)).toEqual(await picture(direct));
    expect((await call(path, "DELETE")).status).toBe(204);
    await expectProblem(call(`${path}/image`), 404, "not_found", "no job");
  });

  it("gives a failed job's problem", async () => {
    const path = await submit("<!DOCTYPE html><html></html>");
    const { error } = await reach(path, "failed");
    await expectProblem(call(`${path}/image`), 415, "unknown_format", error.detail);
    expect((await reach(await submit(undefined), "failed")).error.code).toBe("empty_model");
  });

  it("has no picture of an unfinished job, refuses when full, and frees the worker on DELETE", async () => {
    const [running, queued] = [await submit(ENDLESS), await submit(BOX)];
    const early = await call(`${queued}/image`);
    expect(early.headers.get("retry-after")).toBe("1");
    await expectProblem(early, 404, "not_found", "still queued");
    await expectProblem(post(BOX), 503, "overloaded", "SHADELINE_MAX_JOBS");
    await call(running, "DELETE");
    await reach(queued, "done");
  });

  it("refuses at once what no body could mend", async () => {
    await expectProblem(post(BOX, "widht=3"), 400, "invalid_request", '"width"');
    await expectProblem(post(BOX, "samples=3"), 400, "invalid_request", "samples");
    await expectProblem(post(stl(100)), 413, "limit_exceeded", "SHADELINE_JOB_MAX_UPLOAD_BYTES");
    const scene = { ...BOX, height: 1, format: "jpeg", material: { type: "pbr" } };
    await reach(await submit(scene, "width=9000&quality=50&material.roughness=0.2"), "done");
  });

  it("knows a repeat by its key and caller, whatever the form's boundary", async () => {
    const send = (query, key = "one", count = 1) =>
      post(form(["file", stl(count), "a.stl"]), query, { "idempotency-key": "k", authorization: `Bearer ${key}` });
    const { id } = await (await send("width=8&samples=1")).json();
    await reach(`/jobs/${id}`, "done");
    expect(await (await send("samples=1&width=8")).json()).toEqual({ id, state: "done" });
    await expectProblem(send("width=9&samples=1"), 400, "invalid_request", "Idempotency-Key");
    await expectProblem(send("width=8&samples=1", "one", 2), 400, "invalid_request", "Idempotency-Key");
    const other = await (await send("width=8&samples=1", "two")).json();
    expect(other.id).not.toBe(id);
    await reach(`/jobs/${other.id}`, "done");
  });

  it("needs a key, and knows no other id", async () => {
    await expectProblem(service.call("/jobs", { method: "POST" }), 401, "unauthorized", "key");
    for (const id of [randomUUID(), "__proto__", "a%0D%0Ab:input"]) {
      for (const [path, method] of [[id], [`${id}/image`], [id, "DELETE"]]) {
        await expectProblem(service.call(`/jobs/${path}`, { method }), 401, "unauthorized", "key");
        await expectProblem(call(`/jobs/${path}`, method), 404, "not_found", "no job");
      }
    }
  });
});
