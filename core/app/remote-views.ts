import * as z from "zod";
import { toFailure, type Failure } from "../base/errors.ts";
import { TYPE_NAMES, type CommandOf, type TypeName } from "../controller/device-types.ts";
import type { DeviceClients } from "../controller/device-clients.ts";
import { NumberedWork } from "./numbered-work.ts";
import { id, operation } from "./operation.ts";

const MAX_WATCHES = 32;

/** An error ends the watch. */
export interface RemoteEvent {
  readonly type: "remote";
  readonly watch: number;
  readonly view?: unknown;
  readonly error?: Failure;
}

/** The devices of registered types that a page shows. */
export class RemoteViews {
  readonly #watches = new NumberedWork(MAX_WATCHES, "Too many devices are open. Close one.");

  constructor(
    private readonly clients: DeviceClients,
    private readonly send: (event: RemoteEvent) => void,
  ) {}

  operations() {
    const type = z.enum(TYPE_NAMES);
    const watch = z.int();
    return {
      watchRemote: operation({ watch, type, id }, (args) => this.#open(args.watch, args.type, args.id)),
      unwatchRemote: operation({ watch }, (args) => this.#watches.end(args.watch)),
      runRemote: operation({ type, id, command: z.custom<CommandOf<TypeName>>() }, (args) =>
        this.clients.run(args.type, args.id, args.command),
      ),
    };
  }

  closeAll(): void {
    this.#watches.endAll();
  }

  #open(watch: number, type: TypeName, id: string): void {
    const closed = this.#watches.begin(watch);
    this.clients
      .watch(type, id, (view) => this.send({ type: "remote", watch, view }), closed)
      .catch((error: unknown) => {
        if (closed.aborted) return;
        this.#watches.end(watch);
        this.send({ type: "remote", watch, error: toFailure(error) });
      });
  }
}
