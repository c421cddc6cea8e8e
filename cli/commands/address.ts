import type { Command } from "commander";
import { note, report, showProgress } from "../terminal.ts";
import { withController, withStoredDevices } from "../with-controller.ts";

export function addAddress(program: Command): void {
  const address = program
    .command("address")
    .description("ask devices by their IP address, on a network that blocks multicast");
  address
    .command("list", { isDefault: true })
    .description("list the added addresses")
    .action((_, command: Command) =>
      withStoredDevices(command, async ({ controller: { addresses }, settings }) => {
        report(settings, addresses.all, addresses.all);
        if (addresses.all.length === 0) note("No address has been added.");
      }),
    );
  address
    .command("add")
    .description("ask these from now on, in every command and in the app")
    .argument("<address...>")
    .action((given: string[], _, command: Command) =>
      withController(command, async ({ controller, settings }) => {
        showProgress("Asking…");
        const results = await controller.addresses.addAll(given);
        const lines = results.map(({ address, hasAnswered }) =>
          hasAnswered ? `Added ${address}.` : `Added ${address}, but it has not answered yet.`,
        );
        report(settings, results, lines);
      }),
    );
  address
    .command("remove")
    .description("stop asking these")
    .argument("<address...>")
    .action((given: string[], _, command: Command) =>
      withStoredDevices(command, async ({ controller, settings }) => {
        await controller.addresses.remove(...given);
        report(settings, { done: true }, [`Removed ${given.join(", ")}.`]);
      }),
    );
}
