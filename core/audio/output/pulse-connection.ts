import type { JoyneryError } from "../../base/errors.ts";
import {
  CONTEXT,
  decodeServer,
  decodeSink,
  OPERATION_RUNNING,
  withInfoCallback,
  type Libpulse,
  type Pointer,
} from "./libpulse.ts";
import { soundError, type OutputInfo } from "./sound-system.ts";

/** The sink that the server makes up when it has no device. */
export const DUMMY_SINK = "auto_null";
const ANSWER_MS = 3_000;

/** A connection to the PulseAudio server. Each call blocks until the server has answered. */
export class PulseConnection {
  readonly context: Pointer;
  readonly #loop: Pointer;

  constructor(private readonly pa: Libpulse) {
    this.#loop = pa.loop.create();
    this.context = pa.context.create(pa.loop.api(this.#loop), "Joynery");
    try {
      if (pa.context.connect(this.context, null, CONTEXT.noAutospawn, null) < 0) throw this.failure();
      this.waitUntil(() => pa.context.state(this.context) >= CONTEXT.ready);
      if (pa.context.state(this.context) !== CONTEXT.ready) throw this.failure();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  outputs(): OutputInfo[] {
    const { context } = this.pa;
    const sinks: ReturnType<typeof decodeSink>[] = [];
    let defaultSink: string | null = null;
    withInfoCallback(
      (info) => sinks.push(decodeSink(info)),
      (callback) => this.complete(context.sinks(this.context, callback, null)),
    );
    withInfoCallback(
      (info) => {
        defaultSink = decodeServer(info).defaultSink;
      },
      (callback) => this.complete(context.server(this.context, callback, null)),
    );
    return sinks
      .filter(({ name }) => name !== DUMMY_SINK)
      .map(({ name, description }) => ({
        name,
        description: description ?? name,
        isDefault: name === defaultSink,
      }));
  }

  complete(operation: Pointer | null): void {
    if (!operation) throw this.failure();
    try {
      this.waitUntil(() => this.pa.operation.state(operation) !== OPERATION_RUNNING);
    } catch (error) {
      this.pa.operation.cancel(operation);
      throw error;
    } finally {
      this.pa.operation.unref(operation);
    }
  }

  waitUntil(isDone: () => boolean): void {
    const { loop } = this.pa;
    const deadline = performance.now() + ANSWER_MS;
    for (let leftMs = ANSWER_MS; !isDone(); leftMs = deadline - performance.now()) {
      const hasRun =
        loop.prepare(this.#loop, Math.ceil(Math.max(leftMs, 0) * 1000)) >= 0 &&
        loop.poll(this.#loop) >= 0 &&
        loop.dispatch(this.#loop) >= 0;
      if (!hasRun || (leftMs <= 0 && !isDone())) {
        throw soundError("The sound server does not answer. Restart it.");
      }
    }
  }

  failure(): JoyneryError {
    const reason = this.pa.strerror(this.pa.context.errno(this.context));
    return soundError(`The sound server says "${reason}". Check that it runs and has a device.`);
  }

  close(): void {
    this.pa.context.disconnect(this.context);
    this.pa.context.unref(this.context);
    this.pa.loop.free(this.#loop);
  }
}
