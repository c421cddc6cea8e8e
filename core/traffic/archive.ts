import { release } from "node:os";
import { zipSync } from "fflate";
import { version } from "../../package.json";
import type { Controller } from "../controller/controller.ts";
import { summarize } from "../controller/device.ts";
import { formatBusAddress } from "../net/bus-address.ts";
import { allAdapters } from "../net/network.ts";
import { encodeCapture } from "./capture.ts";
import type { Recorder } from "./recorder.ts";
import { hideInUrls } from "./secrets.ts";

const isoTime = (ms: number): string => new Date(ms).toISOString();

/** The zip file for a bug report. */
export function diagnosticArchive(
  { router, devices, doctor, clock }: Controller,
  recorder: Recorder,
): Buffer {
  const { node, electron } = process.versions;
  const system = `${process.platform} ${release()} ${process.arch}`;
  const parts = {
    versions: { joynery: version, node, electron, system, savedAt: isoTime(clock.wallTime()) },
    adapters: allAdapters(router.network).map((adapter) => ({
      ...adapter,
      isInUse: router.adapters.some(({ address }) => address === adapter.address),
    })),
    router: { guid: router.guid, addresses: router.addresses.map(formatBusAddress) },
    // The controller's full description is not used, as "has its factory passcode" gives the passcode away.
    devices: devices.listed.map((device) => ({ ...summarize(device), lastSeen: isoTime(device.lastSeen) })),
    warnings: recorder.warnings.map(({ time, message }) => ({ time: isoTime(time), message })),
    doctor: doctor.latest && { findings: doctor.latest.findings, evidence: doctor.latest.evidence },
  };
  const files = Object.entries(parts).map(([name, part]): [string, Buffer] => [
    `${name}.json`,
    Buffer.from(`${hideInUrls(JSON.stringify(part ?? null, null, 2))}\n`),
  ]);
  files.push(["traffic.pcapng", encodeCapture(recorder.after())]);
  // The router waits meanwhile, so speed counts for more than size.
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 1 }));
}
