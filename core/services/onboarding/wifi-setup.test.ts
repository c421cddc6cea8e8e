import { expect, test } from "vitest";
import { DeviceMemory } from "../../device/device-memory.ts";
import { World } from "../../testing/world.ts";
import { WifiSetup } from "./wifi-setup.ts";

const HOME = { ssid: "Home", auth: "WPA2_CCMP", password: "correct horse" };
const MINUTE_MS = 60_000;

/** A radio and a memory, which outlast each `boot`. */
function hardware() {
  const { clock, warnings } = new World();
  const warn = (text) => warnings.push(text);
  const memory = new DeviceMemory({ languages: ["en"], about: {} }, "", warn);
  const radio = {
    on: undefined,
    isHomeUp: true,
    isBroken: false,
    attempts: 0,
    currentNetwork: () => (radio.on === "AJ_Plug" ? undefined : radio.on),
    scan: () => [],
    async connect({ ssid }) {
      radio.attempts++;
      radio.on = radio.isHomeUp ? ssid : undefined;
      return { error: radio.isHomeUp ? "none" : "unreachable", message: "" };
    },
    openSetupNetwork(ssid) {
      if (radio.isBroken) throw new Error("No adapter.");
      radio.on = ssid;
    },
  };
  let setup;
  async function boot() {
    setup?.close();
    setup = new WifiSetup(radio, { clock, memory, warn, setupName: () => "AJ_Plug" });
    await setup.start();
    return setup;
  }
  async function after(ms) {
    await clock.advance(ms);
    return [setup.state, radio.on, radio.attempts];
  }
  return { radio, boot, after, warnings };
}

test("a network that has worked is tried for ever, with the setup network open in between", async () => {
  const { radio, boot, after } = hardware();
  let setup = await boot();
  await setup.configure(HOME);
  await setup.connect();
  await boot();
  expect(await after(10 * MINUTE_MS)).toEqual(["connected", "Home", 1]);

  Object.assign(radio, { on: undefined, isHomeUp: false });
  expect(await after(MINUTE_MS)).toEqual(["retrying", "AJ_Plug", 2]);
  expect(await after(3 * MINUTE_MS)).toEqual(["retrying", "AJ_Plug", 4]);
  setup = await boot();
  expect(await after(1)).toEqual(["retrying", "AJ_Plug", 5]);
  // Whoever is choosing another network is left in peace.
  await setup.scan();
  radio.isHomeUp = true;
  expect(await after(4 * MINUTE_MS)).toEqual(["retrying", "AJ_Plug", 5]);
  expect(await after(2 * MINUTE_MS)).toEqual(["connected", "Home", 6]);
  setup.close();
});

test("the maker's own connection stays until the device is offboarded, and a wrong network is not repeated", async () => {
  const { radio, boot, after, warnings } = hardware();
  radio.on = "Workshop";
  let setup = await boot();
  expect(await after(MINUTE_MS)).toEqual(["connected", "Workshop", 0]);
  radio.isBroken = true;
  await setup.offboard();
  expect(await after(1)).toEqual(["not-configured", "Workshop", 0]);
  expect(warnings).toEqual(["The setup network cannot be opened. No adapter."]);
  radio.isBroken = false;
  expect(await after(MINUTE_MS)).toEqual(["not-configured", "AJ_Plug", 0]);

  Object.assign(radio, { on: "Workshop", isHomeUp: false });
  setup = await boot();
  expect(await after(1)).toEqual(["not-configured", "AJ_Plug", 0]);
  await setup.configure(HOME);
  await setup.connect();
  expect(await after(60 * MINUTE_MS)).toEqual(["error", "AJ_Plug", 1]);
  setup.close();
});
