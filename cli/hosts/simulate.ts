import { existsSync } from "node:fs";
import { parse } from "node:path";
import type { Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import type { RouterOptions } from "../../core/router/router.ts";
import { FACTORY_PASSCODE } from "../../core/services/config/interface.ts";
import { readPanelFile } from "../../core/services/control-panel/file/panel-file.ts";
import { DEVICE_KINDS, simulate, simulateHouse } from "../../core/simulator/house.ts";
import { preview } from "../../core/simulator/preview.ts";
import { HostedDevice } from "../../core/device/hosted-device.ts";
import { untilInterrupted } from "../lifetime.ts";
import { settingsOf, UsageError } from "../options.ts";
import { problemLines } from "../panel/problems.ts";
import { note, report, table } from "../terminal.ts";
import { warnAboutInterfaces } from "../interfaces.ts";

const KINDS = `${DEVICE_KINDS.join(", ")}, or a panel's XML file`;

export function addSimulate(program: Command): void {
  program
    .command("simulate")
    .description("run a virtual device, or with no kind a whole house")
    .argument("[kind]", KINDS)
    .option("--name <name>", "the device's name")
    .action(async (kind: string | undefined, { name }: { name?: string }, command: Command) => {
      if (name !== undefined && !(kind && name)) {
        throw new UsageError("--name needs a name, and a kind of device to give it to.");
      }
      const settings = settingsOf(command);
      warnAboutInterfaces(settings);
      const options = { interfaces: settings.interfaces, warn: note };
      const interrupted = untilInterrupted();
      const devices = kind ? [await startOne(kind, name, options)] : await simulateHouse(options);
      const entries = devices.map((device) => ({ name: device.name, busName: device.bus.uniqueName }));
      report(settings, entries, table(entries.map((entry) => [entry.name, entry.busName])));
      note(`Ready. Where a passcode is asked for, it is ${FACTORY_PASSCODE}. Press Ctrl-C to stop.`);
      await interrupted;
      await Promise.all(devices.map((device) => device.close()));
    });
}

async function startOne(
  what: string,
  name: string | undefined,
  options: RouterOptions,
): Promise<HostedDevice> {
  const kind = DEVICE_KINDS.find((each) => each === what);
  if (kind) return simulate(kind, name, options);
  if (!/\.xml$/i.test(what) && !existsSync(what)) {
    throw new UsageError(`"${what}" is none of these: ${KINDS}.`);
  }
  const { unit, problems } = await readPanelFile(what, (widget, code) =>
    note(`${widget}: a real device would run ${code.replace(/\s+/g, " ")}`),
  );
  problemLines(what, problems).forEach(note);
  if (!unit) {
    throw new JoyneryError("invalid-panel", `No device can be made from ${what}. Correct the errors above.`);
  }
  return HostedDevice.start(preview(unit, name ?? parse(what).name), options);
}
