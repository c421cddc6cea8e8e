// How a subject declares what it offers. The server checks arguments against the schema, and the client's types
// follow from the same declaration.
import * as z from "zod";
import type { AppHost } from "../app/app-host.ts";
import type { Controller } from "../controller/controller.ts";
import type { Access } from "../web/access.ts";

/** A request with one result. It is never repeated by itself. */
export interface Operation<Args, Result, Progress = never> {
  readonly kind: "operation";
  /** Only carries the types. */
  readonly types?: { args: Args; result: Result; progress: Progress };
}

/** Live state. It starts by telling how things stand, so a client can resume it by asking again. */
export interface Subscription<Args, Event> {
  readonly kind: "subscription";
  /** Only carries the types. */
  readonly types?: { args: Args; event: Event };
}

/** @internal */
export interface RequestContext<Event> {
  /** Aborts when the client cancels the request or goes away. */
  readonly signal: AbortSignal;
  /** Sends a subscription's event, or an operation's progress. */
  readonly emit: (event: Event) => void;
}

/** @internal */
export interface HostScope {
  readonly host: AppHost;
  readonly controller: Controller;
  /** Stands for the client, and is the same for all requests of one connection. */
  readonly client: object;
  readonly access: Access;
}

/** @internal */
export type Context<Event = never> = HostScope & RequestContext<Event>;

/**
 * A declaration as the server sees it.
 * @internal
 */
export interface Handler<Scope> {
  readonly kind: "operation" | "subscription";
  readonly schema: z.ZodType;
  run(args: unknown, context: Scope & RequestContext<unknown>): unknown;
}

type Input<Shape extends z.ZodRawShape> = z.input<z.ZodObject<Shape>>;
type Parsed<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/**
 * The two ways to declare, for requests that work on a `Scope`.
 * @internal
 */
export function declarationsOn<Scope>() {
  return {
    operation<Shape extends z.ZodRawShape, Result, Progress = never>(
      shape: Shape,
      run: (args: Parsed<Shape>, context: Scope & RequestContext<Progress>) => Result,
    ): Operation<Input<Shape>, Awaited<Result>, Progress> {
      const declaration = { kind: "operation", schema: z.object(shape), run } as const;
      return declaration;
    },

    /** It lasts until `run` settles, which must happen when the signal aborts. */
    subscription<Shape extends z.ZodRawShape, Event>(
      shape: Shape,
      run: (args: Parsed<Shape>, context: Scope & RequestContext<Event>) => Promise<void>,
    ): Subscription<Input<Shape>, Event> {
      const declaration = { kind: "subscription", schema: z.object(shape), run } as const;
      return declaration;
    },
  };
}

/** @internal */
export const { operation, subscription } = declarationsOn<HostScope>();
