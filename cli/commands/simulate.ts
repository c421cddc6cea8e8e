import { Argument, type Command } from "commander";
import { FACTORY_PASSCODE } from "../../core/services/config/interface.ts";
import { DEVICE_KINDS, simulate, simulateHouse, type DeviceKind } from "../../core/simulator/house.ts";
import { untilInterrupted } from "../lifetime.ts";
import { settingsOf, UsageError } from "../options.ts";
import { note, report, table } from "../terminal.ts";
import { warnAboutInterfaces } from "../with-controller.ts";

export function addSimulate(program: Command): void {
  program
    .command("simulate")
    .description("run a virtual device, or with no kind a whole house")
    .addArgument(new Argument("[kind]").choices(DEVICE_KINDS))
    .option("--name <name>", "the device's name")
    .action(async (kind: DeviceKind | undefined, { name }: { name?: string }, command: Command) => {
      if (name !== undefined && !(kind && name)) {
        throw new UsageError("--name needs a name, and a kind of device to give it to.");
      }
      const settings = settingsOf(command);
      warnAboutInterfaces(settings);
      const options = { interfaces: settings.interfaces, warn: note };
      const interrupted = untilInterrupted();
      const devices = kind ? [await simulate(kind, name, options)] : await simulateHouse(options);
      const entries = devices.map((device) => ({ name: device.name, busName: device.bus.uniqueName }));
      report(settings, entries, table(entries.map((entry) => [entry.name, entry.busName])));
      note(`Ready. The passcode is ${FACTORY_PASSCODE}. Press Ctrl-C to stop.`);
      await interrupted;
      await Promise.all(devices.map((device) => device.close()));
    });
}
