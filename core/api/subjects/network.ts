import { adapterNames, type NetworkDetails, type NetworkState } from "../../app/network-choice.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { watchValue } from "../live.ts";
import { text } from "../schemas.ts";

/** This computer's adapters, and the controller's router. Each change resolves to how things then stand. */
export const network = {
  watch: subscription({}, (_, context: Context<NetworkState>) => {
    const { host, controller } = context;
    return watchValue(context, () => host.network.state, host.network.changed, controller.adaptersChanged);
  }),

  details: operation({}, (_, { host }) => host.network.details),

  /** Without `names` every adapter is used, also those that come later. None keeps to this computer. */
  chooseAdapters: operation(
    { names: adapterNames.optional() },
    async (args, { host }): Promise<NetworkDetails> => {
      await host.network.chooseAdapters(args.names);
      return host.network.details;
    },
  ),

  /** Without `path` the router returns to its built-in settings. */
  chooseRouterFile: operation({ path: text.min(1).optional() }, async (args, { host }) => {
    await host.network.chooseFile(args.path);
    return host.network.details;
  }),

  reloadRouterFile: operation({}, async (_, { host }) => {
    await host.network.reload();
    return host.network.details;
  }),

  /** The doctor: finds out why devices are not found. */
  examine: operation({}, (_, { controller }) => controller.doctor.examine()),
};
