import { writeSync } from "node:fs";
import { messageOf, systemCode } from "../../../core/base/errors.ts";
import { formatBusAddress } from "../../../core/net/bus-address.ts";
import type { RouterConfig } from "../../../core/router/config/config.ts";
import type { Settings } from "../../options.ts";
import { markFailed } from "../../failure.ts";
import { note, report, table } from "../../terminal.ts";
import type { Started } from "./daemon.ts";
import type { RouterFlags } from "./flags.ts";

const STANDARD_OUTPUT = 1;
const IDLE = { connections: 0, clients: 0 };

/** A script that asked for the address or the process id gets nothing else on standard output. */
export function reportStart(settings: Settings, flags: RouterFlags, started: Started): void {
  const local = started.addresses.filter((address) => /^(unix|npipe):/.test(address));
  const address = (local.length > 0 ? local : started.addresses).map(
    (each) => `${each},guid=${started.guid}`,
  );
  const asked = [
    { descriptor: flags.printAddress, text: address.join(";") },
    { descriptor: flags.printPid, text: String(started.pid) },
  ];
  for (const { descriptor, text } of asked) {
    if (descriptor === undefined || (descriptor === STANDARD_OUTPUT && settings.json)) continue;
    try {
      writeSync(descriptor, `${text}\n`);
    } catch (error) {
      const message = `Cannot print to descriptor ${descriptor}: ${messageOf(error)}.`;
      note(message);
      if (systemCode(error) !== "EPIPE") markFailed({ code: "file-error", message });
    }
  }
  const isTaken = asked.some(({ descriptor }) => descriptor === STANDARD_OUTPUT);
  report(settings, started, isTaken ? [] : started.addresses);
}

export function reportConfig(output: Settings, { settings, daemon, files, ruleCount }: RouterConfig): void {
  const { idle, maxRemoteClients, ...limits } = settings.limits;
  const summary = {
    files,
    listen: settings.listen.map(formatBusAddress),
    ...limits,
    maxRemoteClientsTcp: maxRemoteClients.tcp,
    maxRemoteClientsUdp: maxRemoteClients.udp,
    discovery: Object.entries(settings.discovery).flatMap(([name, isOn]) => (isOn ? [name] : [])),
    advertisementPrefix: settings.advertisementPrefix,
    priority: settings.priority({ tcp: IDLE, udp: IDLE }),
    policyRules: ruleCount,
    ...daemon,
    user: daemon.user?.text,
  };
  const rows = Object.entries(summary).map(([name, value]) => [name, [value].flat().join("  ")]);
  report(output, summary, table(rows.filter(([, text]) => text)));
}
