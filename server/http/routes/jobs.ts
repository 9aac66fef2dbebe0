import type { FastifyRequest } from "fastify";
import { checkQuery } from "../../jobs/check-query.js";
import { fingerprintOf, scopeKey } from "../../jobs/idempotency.js";
import { isJobId, type JobStatus, type JobStore } from "../../jobs/store.js";
import { quote, RequestError } from "../../scene/errors.js";
import { bearerKey } from "../access.js";
import { tooLarge } from "../body.js";
import { pictureHeaders } from "../headers.js";
import type { ModelRequest } from "../model-request.js";
import { errorResponses, exampleProblem } from "../openapi/errors.js";
import { headers } from "../openapi/headers.js";
import { optionRefs, UPLOAD_REF } from "../openapi/requests.js";
import { ACCESS_ERRORS, jsonResponse, MODEL_ERRORS, pictureResponse } from "../openapi/responses.js";
import { defineRoute } from "../route.js";

interface JobPath {
  Params: { id: string };
}

const POLL_SECONDS = 1;

const ID = { name: "id", in: "path", required: true, description: "From `POST /jobs`.", schema: { type: "string" } };

const IDEMPOTENCY_KEY = {
  name: "Idempotency-Key",
  in: "header",
  description:
    "A new random key for each job, and the same for each retry. A repeat gets the first request's job. " +
    "The same key with other options or another body gets 400.",
  schema: { type: "string" },
};

export const submitJob = defineRoute<ModelRequest>({
  method: "POST",
  url: "/jobs",
  describe: (optionNames) => ({
    operationId: "submitJob",
    tags: ["Jobs"],
    summary: "Start a render that is fetched later",
    description: "Takes the bodies and options of `/render`. Most mistakes are found when the job runs, and fail it.",
    parameters: [IDEMPOTENCY_KEY, ...optionRefs(optionNames)],
    requestBody: UPLOAD_REF,
    responses: {
      202: jsonResponse("The job is stored.", "JobReceipt", { queued: exampleJobs().queued }, "Location"),
      ...errorResponses([...ACCESS_ERRORS, "invalid_request", "limit_exceeded"]),
    },
  }),
  create({ service: { settings, admission }, guards, jobs }) {
    const bytes = settings.jobs.maxUploadBytes;
    const isOwnLimit = bytes < settings.limits.maxUploadBytes;
    const uploadLimit = {
      bytes,
      setting: isOwnLimit ? "SHADELINE_JOB_MAX_UPLOAD_BYTES" : "SHADELINE_MAX_UPLOAD_BYTES",
    };
    return {
      onRequest: guards.keyed,
      config: { uploadLimit },
      // Refuses what it can before the body is read.
      async preParsing(request) {
        admission.checkOpen();
        checkQuery(request.query, settings.limits);
        const declaredLength = Number(request.headers["content-length"] ?? 0);
        // No amount of waiting would make room for it.
        if (declaredLength > bytes) throw tooLarge(uploadLimit);
        await jobs.checkRoom(declaredLength, idempotencyKey(request));
      },
      async handler(request, reply) {
        const job = { body: request.body ?? new Uint8Array(), query: { ...request.query } };
        const key = idempotencyKey(request);
        const { id, state } = await jobs.submit(job, key ? { key, fingerprint: await fingerprintOf(job) } : undefined);
        return reply.code(202).header("location", `/jobs/${id}`).send({ id, state });
      },
    };
  },
});

export const getJob = defineRoute<JobPath>({
  method: "GET",
  url: "/jobs/:id",
  pathParameters: [ID],
  describe: () => ({
    operationId: "getJob",
    tags: ["Jobs"],
    summary: "Get a job's state",
    description: "An unknown, deleted or expired id gets 404.",
    responses: { 200: jsonResponse("The job.", "Job", exampleJobs()), ...lookUpErrors() },
  }),
  create: ({ guards, jobs }) => ({
    onRequest: guards.keyed,
    handler: async ({ params }, reply) =>
      reply.header("cache-control", "no-store").send(await findJob(jobs, params.id)),
  }),
});

export const cancelJob = defineRoute<JobPath>({
  method: "DELETE",
  url: "/jobs/:id",
  pathParameters: [ID],
  describe: () => ({
    operationId: "cancelJob",
    tags: ["Jobs"],
    summary: "Stop a job, and remove it",
    description: "Cancels a queued job, stops a running one, and removes what is stored.",
    responses: { 204: { description: "The job is gone.", headers: headers() }, ...lookUpErrors() },
  }),
  create: ({ guards, jobs }) => ({
    onRequest: guards.keyed,
    async handler({ params: { id } }, reply) {
      if (!isJobId(id) || !(await jobs.remove(id))) throw noSuchJob(id);
      return reply.code(204).send();
    },
  }),
});

export const getJobImage = defineRoute<JobPath>({
  method: "GET",
  url: "/jobs/:id/image",
  pathParameters: [ID],
  describe() {
    const errors = errorResponses(MODEL_ERRORS);
    return {
      operationId: "getJobImage",
      tags: ["Jobs"],
      summary: "Get a job's picture",
      description:
        "A failed job gives its error, with that error's status. An unfinished one gives 404 with `Retry-After`.",
      responses: { 200: pictureResponse(), ...errors, 404: { ...errors[404], headers: headers("Retry-After") } },
    };
  },
  create: ({ guards, jobs }) => ({
    onRequest: guards.keyed,
    async handler({ params: { id }, ticket }, reply) {
      const status = await findJob(jobs, id);
      if (status.state === "failed") throw RequestError.fromProblem(status.error);
      if (status.state !== "done") {
        reply.header("retry-after", POLL_SECONDS);
        throw new RequestError("not_found", `The job is still ${status.state}, so it has no picture yet. Ask again.`);
      }
      ticket.reserve(status.size);
      const bytes = await jobs.image(id);
      if (!bytes) throw noSuchJob(id);
      return reply.headers({ ...pictureHeaders({ ...status, bytes }), "cache-control": "no-store" }).send(bytes);
    },
  }),
});

async function findJob(jobs: JobStore, id: string): Promise<JobStatus> {
  const status = isJobId(id) ? await jobs.status(id) : undefined;
  if (!status) throw noSuchJob(id);
  return status;
}

function idempotencyKey(request: FastifyRequest): string | undefined {
  const key = request.headers["idempotency-key"];
  return key ? scopeKey(bearerKey(request), String(key)) : undefined;
}

function noSuchJob(id: string): RequestError {
  const detail = `There is no job ${quote(id)}. It may have been deleted, or have expired (SHADELINE_JOB_KEEP_MS).`;
  return new RequestError("not_found", detail);
}

function lookUpErrors(): object {
  return errorResponses([...ACCESS_ERRORS, "not_found"]);
}

function exampleJobs(): Record<string, JobStatus> {
  const id = "0b9c1f0e-6a3d-4c55-9d0e-2f6f4a1b7c38";
  const timing = { parse: 0.41, prepare: 0.87, render: 6.2, encode: 2.93 };
  return {
    queued: { id, state: "queued" },
    done: { id, state: "done", contentType: "image/png", size: 48213, timing, warnings: [] },
    failed: { id, state: "failed", error: exampleProblem("empty_model") },
  };
}
