import { test as base } from "vitest";
import { Controller } from "../../core/controller/controller.ts";
import { Router } from "../../core/router/router.ts";
import { HostedDevice, type DeviceSpec } from "../../core/device/hosted-device.ts";
import { BRIDGE, Lan } from "./lan.ts";
import { Sandbox } from "./processes.ts";

export const test = base.extend<{ sandbox: Sandbox; lan: Lan; here: ReturnType<typeof startersOn> }>({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's needs from this pattern.
  async sandbox({}, use) {
    const sandbox = new Sandbox();
    await use(sandbox);
    await sandbox.dispose();
  },
  lan: ({ sandbox }, use) => use(new Lan(sandbox)),
  here: ({ sandbox, lan: _ }, use) => use(startersOn(BRIDGE, sandbox)),
});

/** Starts parts of Joynery in this process, on one interface. */
export function startersOn(name: string, sandbox: Sandbox) {
  const warnings: string[] = [];
  const defaults = { interfaces: [name], warn: (message: string) => void warnings.push(message) };
  const keep = <T extends { close(): unknown }>(started: T) => {
    sandbox.defer(() => started.close());
    return started;
  };
  return {
    warnings,
    router: (options = {}) => Router.start({ ...defaults, ...options }).then(keep),
    controller: (options = {}) => Controller.start({ ...defaults, ...options }).then(keep),
    device: (spec: DeviceSpec, options = {}) =>
      HostedDevice.start(spec, { ...defaults, ...options }).then(keep),
  };
}
