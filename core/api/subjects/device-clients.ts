// The kinds of device whose screens need more than entities: a view of their own, and commands.
import * as z from "zod";
import type { CommandOf, TypeName, ViewOf } from "../../controller/device-types.ts";
import type { SpeakerCommand } from "../../services/allplay/commands.ts";
import type { SpeakerView } from "../../services/allplay/allplay-client.ts";
import type { LampCommand } from "../../services/lamp/commands.ts";
import type { LampView } from "../../services/lamp/lamp-client.ts";
import { operation, subscription, type Context, type Operation, type Subscription } from "../declare.ts";
import { id } from "../schemas.ts";

export type DeviceClientSubject<View, Command> = {
  /** It fails if the device is lost. */
  readonly watch: Subscription<{ id: string }, View>;
  /** When it resolves, the view shows the result. */
  readonly run: Operation<{ id: string; command: Command }, void>;
};

function subjectFor<T extends TypeName>(type: T): DeviceClientSubject<ViewOf<T>, CommandOf<T>> {
  return {
    watch: subscription({ id }, (args, { controller, emit, signal }: Context<ViewOf<T>>) =>
      controller.clients.watch(type, args.id, emit, signal),
    ),
    // The device's type checks the command against its own schema.
    run: operation({ id, command: z.custom<CommandOf<T>>() }, (args, { controller }) =>
      controller.clients.run(type, args.id, args.command),
    ),
  };
}

export const lamp: DeviceClientSubject<LampView, LampCommand> = subjectFor("lamp");
export const allplay: DeviceClientSubject<SpeakerView, SpeakerCommand> = subjectFor("allplay");
