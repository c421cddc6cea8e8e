import type { Command } from "commander";
import { note, report, showProgress } from "../terminal.ts";
import { withApi, withStoredData } from "../with-api.ts";

export function addAddress(program: Command): void {
  const address = program
    .command("address")
    .description("ask devices by their IP address, on a network that blocks multicast");
  address
    .command("list", { isDefault: true })
    .description("list the added addresses")
    .action((_, command: Command) =>
      withStoredData(command, async ({ api, settings }) => {
        const added = await api.addresses.list();
        const addresses = added.map(({ address }) => address);
        report(settings, addresses, addresses);
        if (addresses.length === 0) note("No address has been added.");
      }),
    );
  address
    .command("add")
    .description("ask these from now on, in every command and in the app")
    .argument("<address...>")
    .action((addresses: string[], _, command: Command) =>
      withApi(command, async ({ api, settings }) => {
        showProgress("Asking…");
        const results = await api.addresses.add({ addresses });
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
    .action((addresses: string[], _, command: Command) =>
      withStoredData(command, async ({ api, settings }) => {
        await api.addresses.remove({ addresses });
        report(settings, { done: true }, [`Removed ${addresses.join(", ")}.`]);
      }),
    );
}
