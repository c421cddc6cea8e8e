import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Handshakes } from "../../controller/trust/handshakes.ts";
import { Label } from "../../services/control-panel/widgets.ts";
import { airConditioner, oven, speaker, washer } from "../../simulator/devices.ts";
import { lamp } from "../../simulator/lamp.ts";
import { temporaryFolder } from "../../testing/folder.ts";
import { mockAppliance } from "../../testing/mock-appliance.ts";
import { deviceWith } from "../../testing/panels.ts";
import { World } from "../../testing/world.ts";

async function setUp(specs: (clock) => object[]) {
  const world = new World();
  const dataDir = temporaryFolder();
  const host = await world.appHost({ dataDir });
  const api = world.client(host);
  const devices = [];
  const ids = [];
  for (const spec of specs(world.clock)) {
    const device = await world.device(spec);
    devices.push(device);
    ids.push((await world.run(api.devices.find({ query: device.bus.uniqueName }))).id);
  }
  /** Collects a subscription's events. */
  async function follow(subscribe, args = {}) {
    const events = [];
    const stop = new AbortController();
    subscribe(args, (event) => events.push(event), { signal: stop.signal }).catch(() => {});
    await world.clock.advance(2_000);
    return { events, stop: () => stop.abort() };
  }
  async function restart() {
    await world.run(api.close());
    await world.run(host.close());
    return world.client(await world.appHost({ dataDir }));
  }
  async function switchOff(index: number) {
    await world.run(devices[index].close());
    await world.clock.advance(120_000);
  }
  const run = (promise) => world.run(promise);
  return { world, run, dataDir, host, api, devices, ids, follow, restart, switchOff };
}

const speakers =
  (...names: string[]) =>
  () =>
    names.map((name) => speaker(name));
const roomsOf = ({ rooms }) => rooms.map(({ name, devices }) => [name, ...devices]);

describe("rooms and favourites", () => {
  test("they are arranged, followed by another window, and there after a restart", async () => {
    const { world, run, host, api, ids, follow, restart } = await setUp(speakers("A", "B", "C"));
    const [a, b, c] = ids;
    const other = await follow(world.client(host).home.watch);
    const den = await run(api.home.addRoom({ name: " Den " }));
    await run(api.home.addRoom({ name: "Hall" }));
    for (const id of ids) await run(api.home.place({ id, room: den }));
    await run(api.home.place({ id: c, room: "den", before: a }));
    await run(api.home.place({ id: c, room: den }));
    await run(api.home.place({ id: b, room: "HALL" }));
    await run(api.home.moveRoom({ room: "Hall", before: den }));
    await run(api.home.renameRoom({ room: den, name: "DEN" }));
    for (const id of ids) await run(api.home.addFavourite({ id }));
    await run(api.home.addFavourite({ id: a, before: null }));
    await run(api.home.removeFavourite({ id: b }));

    const layout = await run(api.home.get());
    expect(roomsOf(layout)).toEqual([
      ["Hall", b],
      ["DEN", c, a],
    ]);
    expect(layout.rooms[1].id).toBe(den);
    expect(layout.favourites).toEqual([c, a]);
    expect(other.events.at(-1)).toEqual(layout);
    expect(await run((await restart()).home.get())).toEqual(layout);
  });

  test("edits at the same moment, from windows and from another process, all count", async () => {
    const { world, run, dataDir, host, api, ids } = await setUp(speakers("A", "B", "C"));
    const [a, b, c] = ids;
    const second = world.client(host);
    const alone = world.client(await world.appHost({ dataDir }));
    const room = await run(api.home.addRoom({ name: "Den" }));
    await run(api.home.place({ id: a, room }));
    await run(
      Promise.all([
        api.home.place({ id: a, room: null }),
        second.home.renameRoom({ room, name: "Study" }),
        api.home.place({ id: b, room }),
        // Its neighbour has just left.
        second.home.place({ id: c, room, before: a }),
      ]),
    );
    await run(alone.home.addRoom({ name: "Hall" }));
    await run(api.home.addFavourite({ id: a }));
    const layout = await run(api.home.get());
    expect(roomsOf(layout)).toEqual([["Study", b, c], ["Hall"]]);
    expect(layout.favourites).toEqual([a]);
  });

  test("a bad edit says why, and changes nothing", async () => {
    const { run, api, ids } = await setUp(speakers("A"));
    const [id] = ids;
    const gone = await run(api.home.addRoom({ name: "Gone" }));
    await run(api.home.deleteRoom({ room: gone }));
    await run(api.home.addRoom({ name: "Küche" }));
    await run(api.home.addRoom({ name: "Den" }));
    await run(api.home.place({ id, room: "Den" }));
    const refusals = [
      [() => api.home.addRoom({ name: " \n" }), "A room needs a name of up to 64 characters."],
      [() => api.home.addRoom({ name: "x".repeat(65) }), "A room needs a name"],
      [() => api.home.addRoom({ name: "KÜCHE" }), 'There is a room "Küche" already.'],
      [() => api.home.renameRoom({ room: "Den", name: "küche" }), "already"],
      [() => api.home.place({ id, room: gone }), "That room has been deleted."],
      [() => api.home.moveRoom({ room: "Den", before: "Attic" }), 'There is no room "Attic".'],
      [() => api.home.addFavourite({ id: "nobody" }), "That device is not in the list."],
    ];
    for (const [edit, message] of refusals) await expect(run(edit())).rejects.toThrow(message);
    expect(roomsOf(await run(api.home.get()))).toEqual([["Küche"], ["Den", id]]);
  });

  test("twins keep rooms of their own, and forgetting one leaves nothing of it", async () => {
    const { world, run, dataDir, api, ids, restart, switchOff } = await setUp(speakers("Twin", "Twin"));
    const [first, second] = ids;
    expect(first).not.toBe(second);
    for (const name of ["Den", "Hall"]) await run(api.home.addRoom({ name }));
    await run(api.home.place({ id: first, room: "Den" }));
    await run(api.home.addFavourite({ id: second }));
    await run(api.home.place({ id: second, room: "Hall" }));
    // A twin that goes any sooner is taken for the other's earlier life.
    await world.clock.advance(61_000);
    await switchOff(1);
    const next = await restart();
    expect(roomsOf(await run(next.home.get()))).toEqual([
      ["Den", first],
      ["Hall", second],
    ]);
    await run(next.home.place({ id: first, room: null }));
    await run(next.devices.forget({ id: second }));
    expect(await run(next.home.get())).toMatchObject({
      rooms: [{ devices: [] }, { devices: [] }],
      favourites: [],
    });
    expect(readFileSync(join(dataDir, "home.json"), "utf8")).not.toContain("Twin");
  });

  test("a twin that has another id on this computer is known by its name", async () => {
    const { run, dataDir, api, ids } = await setUp(speakers("A"));
    await run(api.home.addRoom({ name: "Den" }));
    await run(api.home.place({ id: ids[0], room: "Den" }));
    const path = join(dataDir, "home.json");
    const asTwin = readFileSync(path, "utf8").replace(ids[0], `${ids[0]}-1234`);
    writeFileSync(path, asTwin.replace('"A"', '"Its twin"'));
    expect(roomsOf(await run(api.home.get()))).toEqual([["Den"]]);
    writeFileSync(path, asTwin);
    expect(roomsOf(await run(api.home.get()))).toEqual([["Den", ids[0]]]);
    await run(api.home.place({ id: ids[0], room: null }));
    expect(roomsOf(await run(api.home.get()))).toEqual([["Den"]]);
  });

  test("a device that is not listed keeps its place through edits, until it is heard", async () => {
    const { world, run, dataDir, api, ids, switchOff } = await setUp(speakers("A"));
    await run(api.home.addRoom({ name: "Den" }));
    await run(api.home.place({ id: ids[0], room: "Den" }));
    await switchOff(0);
    const elsewhere = world.client(await world.appHost({ dataDir, remembersDevices: false }));
    await run(elsewhere.home.renameRoom({ room: "Den", name: "Study" }));
    expect(roomsOf(await run(elsewhere.home.get()))).toEqual([["Study"]]);
    await world.device(speaker("A"));
    await run(elsewhere.devices.find({ query: "A" }));
    expect(roomsOf(await run(elsewhere.home.get()))).toEqual([["Study", ids[0]]]);
  });
});

test("the first search is over after twelve seconds, also for a window that opens later", async () => {
  const { world, api, follow } = await setUp(() => []);
  const early = await follow(api.home.watchHasSearched);
  await world.clock.advance(10_000);
  expect(early.events).toEqual([false, true]);
  expect((await follow(api.home.watchHasSearched)).events).toEqual([true]);
});

describe("cards", () => {
  const latest = (events, id) => events.flatMap(({ cards }) => cards).findLast((card) => card.id === id);
  const keysOf = ({ controls, readings }) =>
    [controls, readings].map((list) => list.map(({ key }) => key).join());

  test("only a lamp and a speaker have controls, though an appliance has a switch called power", async () => {
    const { api, ids, follow } = await setUp((clock) => [lamp(clock), speaker(), oven(), airConditioner()]);
    const { events } = await follow(api.home.watchCards);
    expect(ids.map((id) => keysOf(latest(events, id)))).toEqual([
      ["power,brightness,color", ""],
      ["volume,mute", ""],
      ["", "status,inside,timeLeft"],
      ["", "room,activity,power"],
    ]);
  });

  test("of standard appliances, only a harmless kind has controls, and only a lamp goes off with the lights", async () => {
    const switched = (kind) => ({ kind, OnOffStatus: { IsOn: true }, OnControl: {}, OffControl: {} });
    const alerts = [
      [0, 0x8001, false],
      [1, 0x8002, false],
    ];
    const mocks = [
      mockAppliance({ "/Lamp": { ...switched("lamp"), Brightness: { Brightness: 0.5 } } }),
      mockAppliance({ "/Plug": { ...switched("plug"), Alerts: { Alerts: alerts } } }),
      mockAppliance({ "/Cooler": switched("air-conditioner") }),
      mockAppliance({ "/Hood/Light": switched("lamp"), "/Hood": switched("cooker-hood") }),
    ];
    const { run, api, ids, follow, restart, switchOff } = await setUp(() => mocks.map(({ spec }) => spec));
    const { events, stop } = await follow(api.home.watchCards);
    expect(ids.map((id) => keysOf(latest(events, id))[0])).toEqual(["power,brightness", "power", "", ""]);
    expect(latest(events, ids[1]).alert.severity).toBe("alarm");

    await run(api.scenes.run({ name: "All lights off" }));
    const switchedOff = mocks.map(({ received }) => received.includes("SwitchOff"));
    expect(switchedOff).toEqual([true, false, false, false]);

    stop();
    await switchOff(1);
    const remembered = await run((await restart()).devices.get({ id: ids[1] }));
    expect(remembered).toMatchObject({ kind: "remembered", appliance: "plug" });
  });

  test("a change tells one card, one that no card shows tells none, and a dead device says so", async () => {
    const { world, run, api, ids, follow, switchOff } = await setUp((clock) => [lamp(clock), oven()]);
    const { events } = await follow(api.home.watchCards);
    events.length = 0;
    await run(api.entities.set({ id: ids[1], values: { keyTones: false } }));
    await run(api.entities.set({ id: ids[0], values: { brightness: 10 } }));
    await world.clock.advance(2_000);
    expect(events.flatMap(({ cards }) => cards.map(({ id }) => id))).toEqual([ids[0]]);
    expect(latest(events, ids[0]).controls[1].value).toBe(10);
    await switchOff(0);
    expect(latest(events, ids[0]).status).toBe("offline");
  });

  test("a caption is no reading", async () => {
    const texts = ["Temperature: ", "温度：", "Ready at 12:30"];
    const labels = texts.map((label, at) => new Label(`line${at}`, { label }));
    const { api, ids, follow } = await setUp(() => [deviceWith(...labels)]);
    const { events } = await follow(api.home.watchCards);
    expect(keysOf(latest(events, ids[0]))).toEqual(["", "line2"]);
  });

  test("the card of a device that has gone does not keep its panels in memory", async () => {
    setFlagsFromString("--expose-gc");
    const world = new World();
    const host = await world.appHost({ isApp: true });
    const { panels } = host.controller;
    const use = panels.use.bind(panels);
    const opened = [];
    panels.use = (id, options, work) =>
      use(id, options, (panel) => (opened.push(new WeakRef(panel)), work(panel)));
    const cards = [];
    void world.client(host).home.watchCards({}, (change) => cards.push(...change.cards));
    const device = await world.device(oven());
    await world.clock.waitFor(() => cards.at(-1)?.status === "ready");
    await world.run(device.close());
    await world.clock.advance(60_000);
    runInNewContext("gc")();
    expect(cards.at(-1).status).toBe("offline");
    expect(opened.map((each) => each.deref() !== undefined)).toEqual([false, false]);
  });

  test("a speaker on a card stays free for another controller, whose change of volume is shown", async () => {
    const { world, run, api, ids, follow } = await setUp(speakers("Den"));
    const { events } = await follow(api.home.watchCards);
    const other = world.client(await world.appHost());
    const { id } = await run(other.devices.find({ query: "Den" }));
    await run(other.player.playTestSound({ id }));
    const player = await follow(other.player.watch);
    expect(player.events.at(-1).testSound).toMatchObject({ phase: "playing" });
    await run(other.volume.change({ ids: [id], volume: 35 }));
    await world.clock.advance(11_000);
    expect(latest(events, ids[0]).controls[0].value).toBe(35);
  });

  test("a secured member that is pinned starts no handshake either", async () => {
    const { world, run, api, ids, follow } = await setUp(speakers("Den"));
    const [id] = ids;
    const address = { path: "/Config", interface: "org.alljoyn.Config", kind: "property", name: "Version" };
    await run(api.inspector.pin({ id, address, isPinned: true }));
    const { events } = await follow(api.home.watchCards);
    expect(keysOf(latest(events, id))).toEqual(["volume,mute", ""]);
    expect((await run(api.devices.get({ id }))).passcode.challenge).toBeUndefined();
    await run(api.security.unlock({ id, passcode: "000000" }));
    await world.clock.advance(2_000);
    expect(keysOf(latest(events, id))).toEqual(["volume,mute", "Version"]);
  });

  test("they start no handshake until a way in is known, or a client asks for the device itself", async () => {
    const { world, run, api, ids, follow } = await setUp(() => [washer(), washer("Second")]);
    const handshakes = vi.spyOn(Handshakes.prototype, "ensure");
    onTestFinished(() => handshakes.mockRestore());
    const { events } = await follow(api.home.watchCards);
    await world.clock.advance(120_000);
    expect(latest(events, ids[0]).status).toBe("ready");
    expect(keysOf(latest(events, ids[0]))).toEqual(["", "phase,timeLeft,programme"]);
    expect(handshakes).not.toHaveBeenCalled();

    await run(api.entities.read({ id: ids[0] }));
    expect((await run(api.devices.get({ id: ids[0] }))).passcode.challenge).toEqual({ kind: "passcode" });

    await run(api.security.unlock({ id: ids[1], passcode: "000000" }));
    handshakes.mockClear();
    await world.clock.advance(2_000);
    expect(handshakes).toHaveBeenCalled();
    expect((await run(api.entities.read({ id: ids[1] }))).problem).toBeUndefined();
  });
});

describe("search", () => {
  function named(names: Record<string, string>) {
    const spec = speaker(names.en);
    const about = { ...spec.fields.about, DeviceName: names };
    return { ...spec, fields: { languages: Object.keys(names), about } };
  }
  async function matches({ follow }, api, text: string) {
    const { events, stop } = await follow(api.home.search, { text });
    stop();
    expect(events.at(-1).isReading).toBe(false);
    return events.at(-1).matches;
  }

  test("it finds a name in any language and script, and a room, and tells which", async () => {
    const names = {
      en: "Radio",
      de: "Große Box",
      el: "Ηχείο σαλονιού",
      ru: "Колонка",
      ja: "スピーカー",
      tr: "IŞIK",
    };
    const house = await setUp(() => [named(names), oven()]);
    const { run, api, ids } = house;
    await run(api.home.addRoom({ name: "Café" }));
    await run(api.home.place({ id: ids[1], room: "Café" }));
    const typed = { de: "box GROSSE", el: "ΗΧΕΙΟ", ru: "колон", ja: "ｽﾋﾟｰｶｰ", tr: "ışık" };
    for (const [language, text] of Object.entries(typed)) {
      const otherName = { language, name: names[language] };
      expect(await matches(house, api, text)).toEqual([{ id: ids[0], otherName }]);
    }
    expect(await matches(house, api, "radio")).toEqual([{ id: ids[0] }]);
    expect(await matches(house, api, "cafe")).toEqual([{ id: ids[1], room: "Café" }]);
    expect(await matches(house, api, "cafe horno")).toMatchObject([
      { room: "Café", otherName: { language: "es" } },
    ]);
    expect(await matches(house, api, "cafe box")).toEqual([]);
  });

  test("devices are asked only during a search, three at a time, and once", async () => {
    const house = await setUp(speakers("A", "B", "C", "D", "E", "F", "G"));
    const { world, api, host } = house;
    const { connections } = host.controller.otherNames;
    const use = connections.use.bind(connections);
    const counts = { all: 0, now: 0, most: 0 };
    vi.spyOn(connections, "use").mockImplementation((...args) => {
      counts.all++;
      counts.most = Math.max(counts.most, ++counts.now);
      return use(...args).finally(() => counts.now--);
    });
    await world.clock.advance(10_000);
    expect(counts.all).toBe(0);
    for (const text of ["x", "xy"]) await matches(house, api, text);
    await world.device(speaker("Late"));
    await world.clock.advance(10_000);
    expect(counts).toEqual({ all: 7, now: 0, most: 3 });
  });

  test("a new name in another language is found, also offline after a restart, until it is forgotten", async () => {
    const house = await setUp(() => [oven()]);
    const { run, dataDir, api, ids, restart, switchOff } = house;
    const [id] = ids;
    expect(await matches(house, api, "kuchenofen")).toHaveLength(1);
    await run(api.security.unlock({ id, passcode: "000000" }));
    await run(api.config.update({ id, language: "de", changes: [{ key: "DeviceName", text: "Bratröhre" }] }));
    expect(await matches(house, api, "kuchenofen")).toEqual([]);
    await switchOff(0);
    const next = await restart();
    expect(await matches(house, next, "rohre")).toEqual([
      { id, otherName: { language: "de", name: "Bratröhre" } },
    ]);
    await run(next.devices.forget({ id }));
    expect(readFileSync(join(dataDir, "names.json"), "utf8")).not.toContain(id);
  });
});
