// The descriptions of real devices in MyLivingRoom/Models/AllJoynIntrospect of ms-iot/samples. They are not ours to
// commit, so this reads them from a copy of that folder among the reference programs.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { describedDevice } from "../../testing/described-device.ts";
import { entityLines, pairForEntities } from "../../testing/entities.ts";

const FOLDER = join(process.env.ALLJOYN_REFERENCE_BIN ?? "", "AllJoynIntrospect");
const oic = (resource) => `com.microsoft.OICBridge.${resource}.xml`;

/** Each file with the values that the mock gives it, and its entities. The files themselves have no values. */
const DERIVED = [
  [
    oic("core.rule.engine"),
    { Status: "idle" },
    [
      "HomeAway: Home away, writable switch false",
      "StartStop: Start stop, writable switch false",
      "Status: Status, writable text idle",
    ],
  ],
  [
    oic("oic.r.airflow"),
    { Direction: "left", Range: "0,7", Speed: 3 },
    ["Direction: Direction, writable text left", "Speed: Speed, writable number 3 from 0 to 7"],
  ],
  [
    oic("oic.r.audio"),
    { Volume: 20 },
    ["Mute: Mute, writable switch false", "Volume: Volume, writable number 20"],
  ],
  [oic("oic.r.channel"), {}, ["ChannelUpDown: Channel up down, writable text"]],
  [oic("oic.r.light.brightness"), { Value: 70 }, ["brightness: Brightness, writable number 70"]],
  [
    oic("oic.r.mode"),
    { Modes: "cool", SupportedModes: "cool,dry,auto" },
    ["Modes: Modes, writable choice cool of Cool|Dry|Auto"],
  ],
  [oic("oic.r.openlevel"), { OpenLevel: 50 }, ["OpenLevel: Open level, writable number 50"]],
  [oic("oic.r.switch.binary"), { Value: true }, ["switch: Switch, writable switch true"]],
  [
    oic("oic.r.temperature"),
    { Temperature: 21.5, Units: "C", Range: "16,30" },
    ["Temperature: Temperature, writable number 21.5 °C from 16 to 30"],
  ],
  [
    "enocean_RockerButton_introspect.xml",
    { ButtonA0: "1", ButtonAI: "0", ButtonB0: "0", ButtonBI: "0" },
    [
      "ButtonA0: Button A0, writable text 1",
      "ButtonAI: Button AI, writable text 0",
      "ButtonB0: Button B0, writable text 0",
      "ButtonBI: Button BI, writable text 0",
    ],
  ],
  [
    "enocean_temphumidity_introspect.xml",
    { Humidity: "45.2", Temperature: "20.8" },
    ["Humidity: Humidity, number 45.2", "Temperature: Temperature, number 20.8"],
  ],
  ["enocean_windowcontact_introspect.xml", { Contact: "open" }, ["Contact: Contact, text open"]],
  // It has only methods, and describes none of them.
  [
    "honeywell_lyric_introspect.xml",
    {},
    [68, 70, 72, 74].map(
      (degrees) => `SetTemperature${degrees}: Set temperature ${degrees}, writable button`,
    ),
  ],
  [
    "zwave_smartoutlet_introspect.xml",
    { Label: "Outlet", Genre: "user", Value: true },
    ["Switch: Outlet, writable switch true"],
  ],
] as const;

/** These have only interfaces that other drivers know. */
const KNOWN = [
  ["LGAC.xml", "/ControlPanel/AirConditioner/rootContainer", ["panel"]],
  ["LIFX.xml", "/org/allseen/LSF/Lamp", ["lamp"]],
  ["sc-all2_panasonic_alljoynintrospect.xml", "/net/allplay/MediaPlayer", ["speaker"]],
  ["speaker.xml", "/net/allplay/MediaPlayer", ["speaker"]],
] as const;

async function serve(file, path, values?) {
  const mock = describedDevice({ [path]: readFileSync(join(FOLDER, file), "utf8") }, { values });
  // Microsoft's bridge binds this port, and for several controllers at once.
  return { ...mock, ...(await pairForEntities({ ...mock.spec, port: 1000, multipoint: true })) };
}

describe.runIf(existsSync(FOLDER))("Microsoft's descriptions", () => {
  test("are all listed here", () => {
    expect(readdirSync(FOLDER).sort()).toEqual([...DERIVED, ...KNOWN].map(([file]) => file).sort());
  });

  test.for(DERIVED)(
    "%s gives its entities, and each writable one can be set",
    async ([file, values, lines]) => {
      const { read, set, requests } = await serve(file, "/Device", values);
      const state = await read();
      expect([entityLines(state), state.problem]).toEqual([lines, undefined]);
      expect(requests.filter((request) => /^(Call|Set)/.test(request))).toEqual([]);
      for (const entity of state.entities.filter(({ writable, type }) => writable && type !== "button")) {
        const value = { switch: !entity.value, number: entity.max ?? 9, text: "new", choice: "dry" }[
          entity.type
        ];
        expect((await set({ [entity.key]: value })).entities).toContainEqual({ ...entity, value });
      }
    },
  );

  test.for(KNOWN)("%s is left to its own driver", async ([file, path, drivers]) => {
    const { controller, found } = await serve(file, path);
    expect(controller.entities.driversOf(found).map(({ name }) => name)).toEqual(drivers);
  });
});
