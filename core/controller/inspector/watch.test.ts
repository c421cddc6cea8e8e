// A watch hears a signal in whichever session it is sent, or says why it cannot.
import { expect, onTestFinished, test, vi } from "vitest";
import { Bus } from "../../bus/bus.ts";
import { widgetInterface } from "../../services/control-panel/interfaces.ts";
import { Panel } from "../../services/control-panel/panel.ts";
import { Container, Property } from "../../services/control-panel/widgets.ts";
import { LAMP_PATH, LampState } from "../../services/lamp/interfaces.ts";
import { AudioSink, Stream, Volume } from "../../services/stream/interfaces.ts";
import { speaker } from "../../simulator/devices.ts";
import { lamp } from "../../simulator/lamp.ts";
import { kettle } from "../../testing/kettle.ts";
import { World } from "../../testing/world.ts";

const signal = (path, { name: owner }, name) => ({ path, interface: owner, kind: "signal", name });
const VALUE = widgetInterface("property", false);

async function watch(world, { controller, id }, addresses) {
  const stop = new AbortController();
  const watching = { heard: [], unheard: undefined, stop: () => stop.abort() };
  const observer = {
    started: (unheard) => (watching.unheard = unheard ?? []),
    observed: ({ name }) => watching.heard.push(name),
  };
  const ended = controller.inspector.watch(id, addresses, observer, stop.signal).catch(({ code }) => code);
  await world.clock.waitFor(() => watching.unheard, 5_000);
  return Object.assign(watching, { ended });
}

test("a lamp is heard in its multipoint session, which all work with it shares", async () => {
  const join = vi.spyOn(Bus.prototype, "joinSession");
  onTestFinished(() => join.mockRestore());
  const world = new World();
  const spec = lamp(world.clock);
  const pair = await world.pair(spec);
  await world.run(pair.controller.about.read(pair.id));
  const watching = await watch(world, pair, [signal(LAMP_PATH, LampState, "LampStateChanged")]);
  spec.bulb.transition({ OnOff: false }, 0);
  await world.clock.advance(1_000);
  expect(watching.heard).toEqual(["LampStateChanged"]);
  await world.run(pair.controller.clients.run("lamp", pair.id, { kind: "change", to: { on: true } }));
  expect(join.mock.calls.map(([, port, { multipoint }]) => [port, multipoint])).toEqual([[42, true]]);
  watching.stop();
});

test("a widget is heard on the control panel port, beside a signal on the announced one", async () => {
  const world = new World();
  const { spec, state } = kettle();
  const level = new Property("level", { type: "uint16", value: 1 });
  const panel = new Panel(new Container("main", {}, [level]), { languages: ["en"] });
  const pair = await world.pair({ ...spec, units: [{ name: "Kettle", panels: [panel] }] });
  const { objects } = await world.run(pair.controller.inspector.tree(pair.id));
  const { path } = objects.find((object) => object.path.endsWith("/level"));
  const watching = await watch(world, pair, [
    signal(path, VALUE, "ValueChanged"),
    signal("/kettle", { name: "com.example.Kettle" }, "Whistled"),
  ]);
  level.value = 2;
  state.object.emit("Whistled", { pitch: 1 }, { sessionId: "hosted" });
  await world.clock.advance(1_000);
  expect([watching.heard.sort(), watching.unheard]).toEqual([["ValueChanged", "Whistled"], []]);
  await world.run(pair.device.close());
  expect(await world.run(watching.ended)).toBe("disconnected");
});

test("a widget of a device that refuses the control panel port is said to be unheard", async () => {
  const world = new World();
  const pair = await world.pair(kettle().spec);
  pair.device.bus.export("/knob", { name: VALUE.name, signals: VALUE.signals }, {});
  const watching = await watch(world, pair, [signal("/knob", VALUE, "ValueChanged")]);
  expect(watching.unheard).toMatchObject([{ reason: expect.stringContaining("has refused one") }]);
  watching.stop();
});

test("a page is told of a signal that goes only to whoever plays on the speaker", async () => {
  const world = new World();
  const device = await world.device(speaker("Den"));
  device.bus.export("/port", { name: AudioSink.name, signals: AudioSink.signals }, {});
  const api = world.client(await world.appHost());
  const { id } = await world.run(api.devices.find({ query: "Den" }));
  const changes = [];
  const addresses = [signal("/port", AudioSink, "PlayStateChanged")];
  api.inspector.watch({ id, addresses, newestOnly: true }, (change) => changes.push(change));
  await world.clock.advance(1_000);
  const reason = "The device sends it only to the connection that is playing on it.";
  expect(changes).toMatchObject([{ kind: "started", unheard: [{ reason }] }]);
});

test("the volume of another maker's sink is said to be unheard", async () => {
  const world = new World();
  const extend = (bus) => {
    for (const { name, signals } of [Stream, AudioSink, Volume]) {
      bus.export("/sink", { name, signals }, {}, { announced: true });
    }
  };
  const pair = await world.pair({ ...kettle().spec, extend });
  const watching = await watch(world, pair, [signal("/sink", Volume, "VolumeChanged")]);
  expect(watching.unheard).toMatchObject([{ reason: expect.stringContaining("playing on it") }]);
  watching.stop();
});
