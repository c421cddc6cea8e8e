// The scenes that the demo house comes with.
import { storedIdOf } from "../controller/device.ts";
import { plainIdOf } from "../controller/devices/device-ids.ts";
import type { SceneStore, StoredDevice } from "../controller/scenes/scene-store.ts";
import type { SceneSetting } from "../controller/scenes/scene.ts";
import type { HostedDevice } from "../device/hosted-device.ts";

const light = (brightness: number, tint: SceneSetting): SceneSetting[] => [
  { key: "power", kind: "light", label: "Power", value: true, text: "on" },
  { key: "brightness", kind: "light", label: "Brightness", value: brightness, text: `${brightness} %` },
  tint,
];

const white = (kelvin: number): SceneSetting => ({
  key: "colorTemperature",
  kind: "light",
  label: "Colour temperature",
  value: kelvin,
  text: `${kelvin} K`,
});

const colour = (value: string): SceneSetting => ({
  key: "color",
  kind: "light",
  label: "Colour",
  value,
  text: value,
});

const sound = (volume: number): SceneSetting[] => [
  { key: "volume", kind: "speaker", label: "Volume", value: volume, text: String(volume) },
  { key: "mute", kind: "speaker", label: "Mute", value: false, text: "off" },
];

/** By the scene's name, and then the device's. */
const SCENES: Record<string, Record<string, SceneSetting[]>> = {
  Reading: { "Reading Lamp": light(100, white(4_000)), "Living Room Speaker": sound(20) },
  "Film night": { "Reading Lamp": light(15, colour("#ff8000")), "Living Room Speaker": sound(60) },
};

/** It works out the ids that the devices will have, so that the scenes are there before they are found. */
export async function addDemoScenes(store: SceneStore, house: readonly HostedDevice[]): Promise<void> {
  for (const [name, settingsByName] of Object.entries(SCENES)) {
    const devices = house.flatMap((device): StoredDevice[] => {
      const settings = settingsByName[device.name];
      if (!settings) return [];
      const announcement = { busName: "", port: 0, objects: new Map(), fields: device.fields.announced() };
      return [
        { device: storedIdOf({ announcement }), id: plainIdOf(announcement), name: device.name, settings },
      ];
    });
    await store.put({ name, devices });
  }
}
