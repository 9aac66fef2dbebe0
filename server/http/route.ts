/** A route is its handler and its OpenAPI description together. The app and /openapi.json are made from one list. */
import type {
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
  RouteGenericInterface,
  RouteShorthandOptionsWithHandler,
} from "fastify";
import type { JobStore } from "../jobs/store.js";
import type { Service } from "../service/service.js";
import type { Guards } from "./access.js";

declare module "fastify" {
  interface FastifyContextConfig {
    /** Set by `addRoutes`, which refuses any route without it. */
    isDescribed?: true;
  }
}

/** OpenAPI's Operation Object. */
export interface Operation {
  operationId: string;
  tags: ("Pictures" | "Jobs" | "Service")[];
  summary: string;
  description?: string;
  /** Empty for a route that needs no key. */
  security?: [];
  parameters?: object[];
  requestBody?: object;
  responses: object;
}

/** What a handler may use. */
export interface RouteContext {
  service: Service;
  guards: Guards;
  jobs: JobStore;
  routes: Route[];
  /** True once the server has been told to stop. */
  isDraining(): boolean;
}

type HandlerOptions<Types extends RouteGenericInterface> = RouteShorthandOptionsWithHandler<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  Types
>;

export interface Route<Types extends RouteGenericInterface = RouteGenericInterface> {
  /** Fastify adds HEAD to a GET route, unless the route lists it in order to answer it itself. */
  method: "GET" | "POST" | "DELETE" | ["GET", "HEAD"];
  /** In Fastify's spelling: `/jobs/:id`. */
  url: string;
  /** OpenAPI parameters that every method on this path shares. */
  pathParameters?: object[];
  /** Called when the document is first asked for. `optionNames` are the scene's options as query parameters. */
  describe(optionNames: string[]): Operation;
  /** Called once for each app. Returns the handler and its hooks. */
  create(context: RouteContext): HandlerOptions<Types> | Promise<HandlerOptions<Types>>;
}

/** Checks a route against the types of its own body, query and path, and then drops them so that it fits in a list. */
export function defineRoute<Types extends RouteGenericInterface>(route: Route<Types>): Route {
  return route as unknown as Route;
}

/** Registers `context.routes`. From then on, adding a route to the app in any other way throws. */
export async function addRoutes(app: FastifyInstance, context: RouteContext): Promise<void> {
  app.addHook("onRoute", ({ method, url, config }) => {
    if (config?.isDescribed) return;
    throw new Error(`${method} ${url} has no OpenAPI description. Make it with defineRoute, and list it in ROUTES.`);
  });
  for (const route of context.routes) {
    const options = await route.create(context);
    app.route({ ...options, method: route.method, url: route.url, config: { ...options.config, isDescribed: true } });
  }
}
