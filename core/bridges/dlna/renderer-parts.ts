import type { Api } from "../../api/client.ts";
import type { Clock } from "../../net/clock.ts";

/** What the services of one renderer work with. */
export interface RendererParts {
  readonly api: Api;
  readonly clock: Clock;
  /** Ends all that it has started, even a cast that has moved to other rooms. */
  readonly closed: AbortSignal;
  /** Those of its speakers that are online. */
  readonly speakerIds: () => readonly string[];
  /** Tells the person. The network is told only the standard's words, as a message may name a path. */
  readonly warn: (message: string) => void;
}
