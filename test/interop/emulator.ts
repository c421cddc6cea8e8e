// The reference's DeviceEmulator. Each property is a file, which it reads at each request and writes at each change.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { SmartSpaces } from "../../core/services/appliance/interfaces/index.ts";
import { referenceProgram, type Lan } from "../support/lan.ts";
import type { Sandbox } from "../support/processes.ts";

const scalar = (type: string, value: unknown) => `<scalar type="${type}" value="${value}"/>`;

/** The content of the `Alerts` property, from `[severity, code, needsAcknowledgement]`. */
export function alertsXml(...alerts: [number, number, boolean][]) {
  const structs = alerts.map(
    ([severity, code, waits]) =>
      `<struct><field name="severity">${scalar("unsigned", severity)}</field>` +
      `<field name="alertCode">${scalar("unsigned", code)}</field>` +
      `<field name="needAcknowledgement">${scalar("bool", waits)}</field></struct>`,
  );
  return `<array>${structs.join("")}</array>`;
}

/**
 * Starts one of its samples on a host of its own. A property is named as in `OnOffStatus.IsOn`.
 * Unless it is told to, it does not signal what a controller changes.
 */
export async function startEmulator(
  sandbox: Sandbox,
  lan: Lan,
  sample: string,
  { signalsWrites = false } = {},
) {
  const host = await lan.addHost();
  const folder = sandbox.folder();
  // It would make up new ids at each start.
  const id = createHash("md5").update(sample).digest("hex");
  const xml = readFileSync(referenceProgram(`DeviceXML/${sample}.xml`), "utf8")
    .replace(/(?<=<AppId>).*(?=<\/AppId>)/, id)
    .replace(/(?<=<DeviceId>).*(?=<\/DeviceId>)/, id);
  writeFileSync(join(folder, "device.xml"), xml);
  const path = /<Object path=.([\w/]+)/.exec(xml)[1];
  const start = () =>
    host.startReference(
      "DeviceEmulator",
      join(folder, "device.xml"),
      // It takes every path as relative. Its own folder is new at each start, and lies beside ours.
      ...[
        "--state-dir",
        join("..", basename(folder)),
        "--certs-dir",
        referenceProgram("certificates/security"),
      ],
      ...(signalsWrites ? ["--emit-on-set"] : []),
    );
  let running = start();
  const split = (property: string) => {
    const [interfaceName, name] = property.split(".");
    return [SmartSpaces[interfaceName].name, name];
  };
  const fileOf = (property: string) => join(folder, path, ...split(property));

  return {
    deviceId: id,
    /** It adds the computer's name to this. */
    name: /<DeviceName>([^<]*)/.exec(xml)[1],
    /** A single value as the device holds it, or else the property's XML. */
    read(property: string) {
      const text = readFileSync(fileOf(property), "utf8").trim();
      const [, type, value] = /^<scalar type="(\w+)" value="(.*)"/.exec(text) ?? [];
      if (!type) return text;
      return type === "string" ? value : JSON.parse(value);
    },
    /** As if it had happened at the device. A list is given as XML. */
    change(property: string, value: boolean | number | string, { signals = true } = {}) {
      const type = /^\s*<scalar type="(\w+)"/.exec(readFileSync(fileOf(property), "utf8"))?.[1];
      writeFileSync(fileOf(property), type ? scalar(type, value) : String(value));
      if (signals) running.child.stdin.write(`changed ${path} ${split(property).join(" ")}\n`);
    },
    signal: (signal: NodeJS.Signals) => running.child.kill(signal),
    kill: () => running.stop("SIGKILL"),
    /** It keeps its values. */
    restart() {
      running = start();
    },
  };
}
