import type { FastifyInstance, FastifyRequest } from "fastify";
import { checkQuery } from "../jobs/check-query.js";
import { fingerprintOf, scopeKey } from "../jobs/idempotency.js";
import { isJobId, type JobStatus, type JobStore } from "../jobs/store.js";
import { quote, RequestError } from "../scene/errors.js";
import type { Service } from "../service/service.js";
import { bearerKey, type Guards } from "./access.js";
import { tooLarge } from "./body.js";
import { pictureHeaders } from "./headers.js";
import type { Upload } from "./model-routes.js";

interface OneJob {
  Params: { id: string };
}

const POLL_SECONDS = 1;

export function addJobRoutes(app: FastifyInstance, service: Service, guards: Guards, jobs: JobStore): void {
  addSubmission(app, service, guards, jobs);

  const options = { onRequest: guards.keyed };
  const find = async (id: string): Promise<JobStatus> => {
    const status = isJobId(id) ? await jobs.status(id) : undefined;
    if (!status) throw noSuchJob(id);
    return status;
  };

  app.get<OneJob>("/jobs/:id", options, async ({ params }, reply) =>
    reply.header("cache-control", "no-store").send(await find(params.id)),
  );

  app.get<OneJob>("/jobs/:id/image", options, async ({ params: { id }, ticket }, reply) => {
    const status = await find(id);
    if (status.state === "failed") throw RequestError.fromProblem(status.error);
    if (status.state !== "done") {
      reply.header("retry-after", POLL_SECONDS);
      throw new RequestError("not_found", `The job is still ${status.state}, so it has no picture yet. Ask again.`);
    }
    ticket.reserve(status.size);
    const bytes = await jobs.image(id);
    if (!bytes) throw noSuchJob(id);
    return reply.headers({ ...pictureHeaders({ ...status, bytes }), "cache-control": "no-store" }).send(bytes);
  });

  app.delete<OneJob>("/jobs/:id", options, async ({ params: { id } }, reply) => {
    if (!isJobId(id) || !(await jobs.remove(id))) throw noSuchJob(id);
    return reply.code(204).send();
  });
}

function addSubmission(app: FastifyInstance, { settings, admission }: Service, guards: Guards, jobs: JobStore): void {
  const bytes = settings.jobs.maxUploadBytes;
  const isOwnLimit = bytes < settings.limits.maxUploadBytes;
  const uploadLimit = { bytes, setting: isOwnLimit ? "SHADELINE_JOB_MAX_UPLOAD_BYTES" : "SHADELINE_MAX_UPLOAD_BYTES" };

  const refuseEarly = async (request: FastifyRequest<Upload>): Promise<void> => {
    admission.checkOpen();
    checkQuery(request.query, settings.limits);
    const declaredLength = Number(request.headers["content-length"] ?? 0);
    // No amount of waiting would make room for it.
    if (declaredLength > bytes) throw tooLarge(uploadLimit);
    await jobs.checkRoom(declaredLength, idempotencyKey(request));
  };

  const options = { onRequest: guards.keyed, preParsing: refuseEarly, config: { uploadLimit } };
  app.post<Upload>("/jobs", options, async (request, reply) => {
    const job = { body: request.body ?? new Uint8Array(), query: { ...request.query } };
    const key = idempotencyKey(request);
    const { id, state } = await jobs.submit(job, key ? { key, fingerprint: await fingerprintOf(job) } : undefined);
    return reply.code(202).header("location", `/jobs/${id}`).send({ id, state });
  });
}

function idempotencyKey(request: FastifyRequest): string | undefined {
  const key = request.headers["idempotency-key"];
  return key ? scopeKey(bearerKey(request), String(key)) : undefined;
}

function noSuchJob(id: string): RequestError {
  const detail = `There is no job ${quote(id)}. It may have been deleted, or have expired (SHADELINE_JOB_KEEP_MS).`;
  return new RequestError("not_found", detail);
}
