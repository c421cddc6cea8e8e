// The devices that `recorded/data` knows, beyond the simulator's. They run in this process, on a build's library.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Sandbox } from "../support/processes.ts";

export const LOCK = '"Cellar Lock" /lock org.example.Lock.Locked';

interface Options {
  /** The file of the lock's own keys. They outlast it, as they would in a real device's flash memory. */
  lockKeys: string;
  /** Without it, only a stored key opens the lock. */
  lockPasscode?: string;
}

export async function startKnownDevices(
  sandbox: Sandbox,
  build: string,
  { lockKeys, lockPasscode }: Options,
) {
  const library = await import(pathToFileURL(join(build, "dist/library.mjs")).href);
  const { announce, connect, defineInterface, FileKeyStore, startDevice, variant } = library;
  const interfaces = ["lo"];
  const ids = (byte: number) => ({
    AppId: variant("ay", new Uint8Array(16).fill(byte)),
    DeviceId: `unit-${byte}`,
  });

  const devices = await Promise.all([
    startDevice({
      name: "Porch Light",
      about: ids(1),
      settings: { Room: "Porch" },
      passcode: "314159",
      interfaces,
    }),
    // Twins: their maker gave them the same ids.
    startDevice({ name: "Left Plug", about: ids(2), interfaces }),
    startDevice({ name: "Right Plug", about: ids(2), interfaces }),
  ]);
  for (const device of devices) sandbox.defer(() => device.close());

  const security = { passcode: () => lockPasscode, keyStore: await FileKeyStore.open(lockKeys) };
  const lock = await connect({ interfaces, security });
  sandbox.defer(() => lock.close());
  const Lock = defineInterface("org.example.Lock", {
    secure: true,
    properties: { Locked: { type: "b", access: "read" } },
  });
  lock.export("/lock", Lock, { properties: { Locked: { get: () => true } } }, { announced: true });
  await lock.bindSessionPort(42);
  announce(lock, 42, { name: "Cellar Lock", about: ids(3) });
}
