import * as z from "zod";
import type { OwnSpeakerState } from "../../app/own-speaker.ts";
import { listOutputs } from "../../audio/output/outputs.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { watchValue } from "../live.ts";
import { text } from "../schemas.ts";

/** This computer as a speaker that anyone on the network can play to. */
export const ownSpeaker = {
  watch: subscription({}, (_, context: Context<OwnSpeakerState>) => {
    const speaker = context.host.ownSpeaker;
    return watchValue(context, () => speaker.state, speaker.changed);
  }),

  /** This computer's sound outputs. */
  outputs: operation({}, () => listOutputs()),

  set: operation({ isOn: z.boolean(), output: text.optional() }, (args, { host }) =>
    host.ownSpeaker.set(args),
  ),
};
