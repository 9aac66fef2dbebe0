import type { JobStatus } from "../../jobs/store.js";
import { errorResponses, exampleProblem } from "./errors.js";
import { headers } from "./headers.js";
import { upload } from "./picture-paths.js";
import { ACCESS_ERRORS, jsonResponse, MODEL_ERRORS, pictureResponse } from "./responses.js";

const id = "0b9c1f0e-6a3d-4c55-9d0e-2f6f4a1b7c38";
const timing = { parse: 0.41, prepare: 0.87, render: 6.2, encode: 2.93 };
const JOBS: Record<string, JobStatus> = {
  queued: { id, state: "queued" },
  done: { id, state: "done", contentType: "image/png", size: 48213, timing, warnings: [] },
  failed: { id, state: "failed", error: exampleProblem("empty_model") },
};

const ID = { name: "id", in: "path", required: true, description: "From `POST /jobs`.", schema: { type: "string" } };

const IDEMPOTENCY_KEY = {
  name: "Idempotency-Key",
  in: "header",
  description:
    "A new random key for each job, and the same for each retry. A repeat gets the first request's job. " +
    "The same key with other options or another body gets 400.",
  schema: { type: "string" },
};

const tags = ["Jobs"];
const lookUpErrors = errorResponses([...ACCESS_ERRORS, "not_found"]);

const get = {
  operationId: "getJob",
  tags,
  summary: "Get a job's state",
  description: "An unknown, deleted or expired id gets 404.",
  responses: { 200: jsonResponse("The job.", "Job", JOBS), ...lookUpErrors },
};

const cancel = {
  operationId: "cancelJob",
  tags,
  summary: "Stop a job, and remove it",
  description: "Cancels a queued job, stops a running one, and removes what is stored.",
  responses: { 204: { description: "The job is gone.", headers: headers() }, ...lookUpErrors },
};

const imageErrors = errorResponses(MODEL_ERRORS);

const image = {
  operationId: "getJobImage",
  tags,
  summary: "Get a job's picture",
  description:
    "A failed job gives its error, with that error's status. An unfinished one gives 404 with `Retry-After`.",
  responses: { 200: pictureResponse(), ...imageErrors, 404: { ...imageErrors[404], headers: headers("Retry-After") } },
};

export function jobPaths(options: string[]): object {
  const { parameters, requestBody } = upload(options);
  const post = {
    operationId: "submitJob",
    tags,
    summary: "Start a render that is fetched later",
    description: "Takes the bodies and options of `/render`. Most mistakes are found when the job runs, and fail it.",
    parameters: [IDEMPOTENCY_KEY, ...parameters],
    requestBody,
    responses: {
      202: jsonResponse("The job is stored.", "JobReceipt", { queued: JOBS.queued }, "Location"),
      ...errorResponses([...ACCESS_ERRORS, "invalid_request", "limit_exceeded"]),
    },
  };
  return {
    "/jobs": { post },
    "/jobs/{id}": { parameters: [ID], get, delete: cancel },
    "/jobs/{id}/image": { parameters: [ID], get: image },
  };
}
