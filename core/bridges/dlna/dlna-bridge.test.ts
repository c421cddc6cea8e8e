import { once } from "node:events";
import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { every } from "../../net/clock.ts";
import { wavFile } from "../../testing/audio.ts";
import { BYTES_PER_SECOND, musicHouse, seconds } from "../../testing/music-house.ts";
import { readDidl, writeDidl } from "./didl.ts";
import { startDlnaBridge } from "./dlna-bridge.ts";
import { uuidOf } from "./rooms.ts";
import { parseValue } from "./upnp/values.ts";

const ALL = { includesOthers: true, included: [], excluded: [] };
const HERE = { address: "127.0.0.1", isOverLoopback: true };
/** A controller knows a renderer by its id, so the way to make one must never change. */
const PINNED = "4cb46336-d705-5e38-8188-f0978e7f58e9";
const fault = (code) => ({ name: "UpnpError", code });

/** It serves `/FROM-TO.wav` from the house's noise. With `?dies`, it breaks off, and then has another version. */
async function musicServer() {
  const requests = [];
  const server = createServer(({ url }, response) => {
    requests.push(url);
    const [, from, to] = /(\d+)-(\d+)\.wav/.exec(url) ?? [];
    if (url === "/silent") return;
    if (url === "/page") return response.end("<html><body>Welcome</body></html>".padEnd(9_000));
    if (!from) return response.writeHead(404).end();
    const bytes = wavFile(seconds(Number(from), Number(to)));
    const dies = url.endsWith("?dies");
    response.writeHead(200, { "Content-Length": bytes.length, ETag: `"${dies ? requests.length : 0}"` });
    if (!dies) return response.end(bytes);
    response.write(bytes.subarray(0, bytes.length / 2), () => response.socket?.end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { requests, address: (path) => `http://127.0.0.1:${server.address().port}/${path}` };
}

/** The bridge without its sockets. Its actions are called as the host would call them. */
async function setUp(names) {
  const house = await musicHouse(names, { servesFiles: true });
  const { world, clock, host, app } = house;
  const server = await musicServer();
  // This loads the code that fetches. From then on, the ticks keep the clock from outrunning the real socket.
  await app.player.inspect({ source: { kind: "url", url: server.address("0-1.wav") } });
  const ticks = every(clock, 5, () => {});
  const problems = [];
  let offered = [];
  const start = {
    config: { interfaces: [] },
    choices: { speakers: ALL, groups: ALL },
    report: { problem: (message) => problems.push(message) },
    clock,
  };
  const startHost = async () => ({ offer: (devices) => (offered = devices), close: async () => {} });
  const bridge = await startDlnaBridge(world.client(host), start, startHost);
  onTestFinished(async () => {
    ticks.cancel();
    await bridge.close();
  });
  await clock.advance(100);

  function renderer(name) {
    const { services } = offered.find(({ friendlyName }) => friendlyName === name);
    const [transport, control] = services;
    const states = [];
    transport.changed.on(() => {
      const { TransportState } = transport.evented();
      if (states.at(-1) !== TransportState) states.push(TransportState);
    });
    async function send(action, args = {}, caller = HERE) {
      const { actions, variables } = services.find((service) => action in service.actions);
      const typed = Object.entries(actions[action].in).map(([key, variable]) => [
        key,
        parseValue(key, String(args[key] ?? variables[variable].whenMissing), variables[variable]),
      ]);
      return actions[action].run(Object.fromEntries(typed), caller);
    }
    const call = (...request) => world.run(send(...request));
    const until = (state) => clock.waitFor(() => transport.evented().TransportState === state, 60_000);
    function load(path, details?) {
      const url = server.address(path);
      const CurrentURIMetaData = details ? writeDidl({ url, ...details }) : "";
      return call("SetAVTransportURI", { CurrentURI: url, CurrentURIMetaData });
    }
    async function cast(path, details?) {
      await load(path, details);
      await call("Play");
      await until("PLAYING");
    }
    const loadNext = (path) => call("SetNextAVTransportURI", { NextURI: path && server.address(path) });
    const seek = (Target, Unit = "REL_TIME") => call("Seek", { Unit, Target });
    const position = async () => (await call("GetPositionInfo")).RelTime;
    const shown = () => transport.evented();
    return { send, call, until, load, loadNext, cast, seek, position, shown, states, control };
  }

  async function act(request, ms = 1_000) {
    const result = await world.run(request);
    await clock.advance(ms);
    return result;
  }
  const play = (sources, ...rooms) =>
    act(app.player.add({ sources, ids: rooms.map(({ id }) => id), place: "replace" }));
  return { ...house, ...server, bridge, problems, renderer, act, play, offered: () => offered };
}

test("chosen speakers and groups are offered while they are online, each under an id that lasts", async () => {
  const { app, clock, rooms, bridge, offered, act } = await setUp(["Den", "Hall <&>"]);
  const [den, hall] = rooms;
  const ids = () => Object.fromEntries(offered().map(({ friendlyName, uuid }) => [friendlyName, uuid]));
  await act(app.groups.save({ name: "Both", ids: [den.id, hall.id] }));
  const before = ids();
  expect(before).toEqual({
    Both: uuidOf({ key: "group both" }),
    Den: uuidOf({ key: `speaker ${den.id}` }),
    "Hall <&>": uuidOf({ key: `speaker ${hall.id}` }),
  });
  expect(uuidOf({ key: "group both" }, "one computer")).toBe(PINNED);
  expect(uuidOf({ key: "group both" }, "another")).not.toBe(PINNED);

  den.network.isPlugged = false;
  await clock.waitFor(() => !ids().Den);
  expect(Object.keys(ids())).toEqual(["Both", "Hall <&>"]);
  den.network.isPlugged = true;
  await clock.waitFor(() => ids().Den);
  expect(ids()).toEqual(before);

  await act(app.security.unlock({ id: den.id, passcode: "000000" }));
  await act(app.config.update({ id: den.id, changes: [{ key: "DeviceName", text: "Study" }] }));
  bridge.choose({ speakers: { ...ALL, excluded: [hall.id] }, groups: { ...ALL, includesOthers: false } });
  expect(ids()).toEqual({ Study: before.Den });
});

test("a cast shows in the player, and steps without a gap to the next track that was last named", async () => {
  const { world, app, clock, rooms, renderer, address, problems } = await setUp(["Den"]);
  const den = renderer("Den");
  const details = { title: "One & <Two>", artist: "Björk", album: "Début" };
  await den.load("0-8.wav", details);
  await den.loadNext("30-31.wav");
  await den.call("Play");
  await den.until("PLAYING");
  expect(await app.player.list()).toMatchObject([{ track: { ...details, durationMs: 8_000 } }]);
  expect(readDidl(den.shown().CurrentTrackMetaData, "")).toMatchObject(details);
  await den.loadNext("");
  expect(den.shown()).toMatchObject({
    NextAVTransportURI: "",
    CurrentTransportActions: "Play,Pause,Stop,Seek,Previous",
  });
  await den.loadNext("20-21.wav");
  await den.loadNext("8-15.wav");
  await clock.waitFor(() => den.shown().AVTransportURI === address("8-15.wav"));
  expect(den.shown()).toMatchObject({ NextAVTransportURI: "", CurrentTrackDuration: "00:00:07" });
  await den.loadNext("15-16.wav");
  await den.until("STOPPED");
  expect(den.states).toEqual(["NO_MEDIA_PRESENT", "STOPPED", "TRANSITIONING", "PLAYING", "STOPPED"]);
  expect(den.shown()).toMatchObject({ AVTransportURI: address("15-16.wav"), TransportStatus: "OK" });
  expect(rooms[0].output.pcm.equals(seconds(0, 16))).toBe(true);

  await den.call("Play");
  await den.until("STOPPED");
  expect(rooms[0].output.pcm.subarray(16 * BYTES_PER_SECOND).equals(seconds(15, 16))).toBe(true);
  expect([...problems, ...world.warnings]).toEqual([]);
});

test("it seeks before Play and while paused, and a new address takes over from one that plays", async () => {
  const { clock, rooms, renderer, address, status, problems } = await setUp(["Den"]);
  const den = renderer("Den");
  const { output } = rooms[0];
  await den.load("0-20.wav");
  await den.seek("0:0:12", "ABS_TIME");
  expect(await den.position()).toBe("00:00:12");
  await den.call("Play");
  await clock.waitFor(() => output.pcm.length > BYTES_PER_SECOND);
  expect(output.pcm.subarray(0, BYTES_PER_SECOND).equals(seconds(12, 13))).toBe(true);

  await den.call("Pause");
  await den.seek("00:00:18.000");
  await clock.advance(2_000);
  expect([den.shown().TransportState, await den.position()]).toEqual(["PAUSED_PLAYBACK", "00:00:18"]);
  await den.call("Play");
  await den.until("STOPPED");
  expect(output.pcm.subarray(-2 * BYTES_PER_SECOND).equals(seconds(18, 20))).toBe(true);

  await den.call("SetPlayMode", { NewPlayMode: "REPEAT_ONE" });
  await den.cast("0-1.wav");
  await clock.advance(3_000);
  expect(den.shown()).toMatchObject({ TransportState: "PLAYING", CurrentPlayMode: "REPEAT_ONE" });
  den.states.length = 0;
  await den.load("20-30.wav");
  await den.until("PLAYING");
  await den.loadNext("30-40.wav");
  await den.call("Next");
  await clock.advance(2_000);
  await den.seek("1", "TRACK_NR");
  expect(den.states).toEqual(["PLAYING", "TRANSITIONING", "PLAYING"]);
  expect(den.shown()).toMatchObject({ CurrentTrackURI: address("30-40.wav"), CurrentPlayMode: "NORMAL" });
  expect([await den.position(), ...(await status())]).toEqual(["00:00:00", "Den playing 30-40.wav"]);
  await den.call("Stop");
  expect([den.shown().TransportState, ...(await status()), ...problems]).toEqual(["STOPPED"]);
});

test("what cannot be done is refused with the standard's number, and the cast plays on", async () => {
  const { renderer, address, requests, problems } = await setUp(["Den"]);
  const den = renderer("Den");
  await den.call("Stop");
  await expect(den.call("Play")).rejects.toMatchObject(fault(701));
  await expect(den.loadNext("0-1.wav")).rejects.toMatchObject(fault(701));
  await den.load("0-30.wav");
  await expect(den.call("Pause")).rejects.toMatchObject(fault(701));
  await den.call("Play");
  await den.until("PLAYING");

  const stranger = { address: "192.168.1.9", isOverLoopback: false };
  const refused = [
    [716, "SetAVTransportURI", { CurrentURI: address("missing") }],
    [714, "SetAVTransportURI", { CurrentURI: address("page") }],
    [716, "SetAVTransportURI", { CurrentURI: "file:///music/a.wav" }],
    [716, "SetAVTransportURI", { CurrentURI: address("1-2.wav") }, stranger],
    [716, "SetNextAVTransportURI", { NextURI: address("1-2.wav") }, stranger],
    [711, "Seek", { Unit: "REL_TIME", Target: "0:00:31" }],
    [711, "Seek", { Unit: "REL_TIME", Target: "soon" }],
    [711, "Seek", { Unit: "TRACK_NR", Target: "2" }],
    [710, "Seek", { Unit: "X_DLNA_REL_BYTE", Target: "0" }],
    [711, "Next"],
    [712, "SetPlayMode", { NewPlayMode: "INTRO" }],
    [717, "Play", { Speed: "2" }],
    [718, "Stop", { InstanceID: 1 }],
    [702, "GetVolume", { InstanceID: 1 }],
    [701, "SelectPreset", { PresetName: "Rock" }],
    [706, "GetCurrentConnectionInfo", { ConnectionID: 1 }],
  ];
  for (const [code, ...call] of refused) {
    await expect(den.call(...call), JSON.stringify(call)).rejects.toMatchObject(fault(code));
  }
  expect(den.shown()).toMatchObject({ TransportState: "PLAYING", AVTransportURI: address("0-30.wav") });
  expect(requests).not.toContain("/1-2.wav");
  expect(problems.at(-1)).toMatch(/^Den: .*loopback/);
});

test("controllers take turns and the last wins, even behind a server that does not answer", async () => {
  const { world, clock, renderer, address, status, problems } = await setUp(["Den"]);
  const den = renderer("Den");
  const startedAt = clock.now();
  const casts = ["silent", "0-9.wav", "9-18.wav"].flatMap((path) => [
    den.send("SetAVTransportURI", { CurrentURI: address(path) }),
    den.send("Play"),
  ]);
  await world.run(Promise.all(casts));
  expect(clock.now() - startedAt).toBeLessThan(5_000);
  await den.until("PLAYING");
  expect([...(await status()), ...problems]).toEqual(["Den playing 9-18.wav"]);

  await den.call("Stop");
  for (let count = 0; count < 4; count++) {
    void den.send("SetNextAVTransportURI", { NextURI: address("silent") });
  }
  await expect(den.call("Play")).rejects.toMatchObject(fault(705));
});

test("a server that dies halfway, or a speaker, is an error that the next cast clears", async () => {
  const { clock, rooms, renderer, problems, offered } = await setUp(["Den"]);
  const den = renderer("Den");
  await den.cast("0-9.wav?dies");
  await den.until("STOPPED");
  expect([den.shown().TransportStatus, ...problems]).toEqual([
    "ERROR_OCCURRED",
    expect.stringContaining("cut off"),
  ]);

  await den.cast("0-40.wav");
  expect(den.shown().TransportStatus).toBe("OK");
  rooms[0].network.isPlugged = false;
  await den.until("STOPPED");
  expect(den.shown().TransportStatus).toBe("ERROR_OCCURRED");
  await clock.waitFor(() => offered().length === 0);
  rooms[0].network.isPlugged = true;
  await clock.waitFor(() => offered().length === 1);
  await den.call("Play");
  await den.until("PLAYING");
});

test("the person's music shows without its address, and keeps its queue and place through a cast", async () => {
  const { app, clock, rooms, folder, file, renderer, address, play, act, status } = await setUp(["Den"]);
  const den = renderer("Den");
  const secret = address("0-9.wav?key=secret").replace("//", "//me:secret@");
  const { player } = await play([file("a.wav", 0, 30), { kind: "url", url: secret }], rooms[0]);
  expect(readDidl(den.shown().CurrentTrackMetaData, "").title).toBe("a.wav");
  const told = [den.shown()];
  await den.call("Next");
  told.push(den.shown());
  expect(JSON.stringify(told)).not.toMatch(/secret|127\.0/);
  expect(JSON.stringify(told)).not.toContain(folder);
  await den.call("Previous");
  await den.seek("0:00:10");
  await den.call("Pause");
  expect(await status()).toEqual(["Den paused a.wav"]);
  await den.call("Play");

  await den.load("30-31.wav");
  await clock.advance(2_000);
  expect([den.shown().TransportState, ...(await status())]).toEqual(["STOPPED", "Den playing a.wav"]);

  await den.call("SetAVTransportURI", { CurrentURI: "" });
  expect(den.shown().TransportState).toBe("PLAYING");

  // Home Assistant speaks a message like this. A play mode that is meant for a cast stays off the queue.
  await den.call("Stop");
  await den.call("SetPlayMode", { NewPlayMode: "SHUFFLE" });
  await den.cast("30-31.wav");
  await den.until("STOPPED");
  expect(await app.player.list()).toMatchObject([
    {
      id: player,
      phase: "stopped",
      positionMs: expect.closeTo(12_000, -3.3),
      hasNext: true,
      isShuffled: false,
    },
  ]);

  await den.cast("0-40.wav");
  den.states.length = 0;
  await act(app.player.resume({ player }));
  expect(den.states).not.toContain("STOPPED");
  expect(den.shown()).toMatchObject({ TransportState: "PLAYING", CurrentTrackDuration: "00:00:30" });

  await act(app.player.setRepeat({ repeat: "one" }));
  await den.load("30-31.wav");
  await clock.advance(61_000);
  expect(den.shown()).toMatchObject({ TransportState: "PLAYING", CurrentPlayMode: "REPEAT_ONE" });
});

test("what the person does to a cast reaches the controller, also moving it and adding rooms", async () => {
  const { app, rooms, renderer, address, act, status } = await setUp(["Den", "Hall"]);
  const [den, hall] = [renderer("Den"), renderer("Hall")];
  await den.cast("0-20.wav");
  await den.loadNext("20-40.wav");
  await act(app.player.pause());
  await act(app.player.seek({ positionMs: 7_000 }));
  expect([den.shown().TransportState, await den.position()]).toEqual(["PAUSED_PLAYBACK", "00:00:07"]);
  await act(app.player.resume());
  await act(app.player.next());
  expect(den.shown()).toMatchObject({ AVTransportURI: address("20-40.wav"), NextAVTransportURI: "" });

  await act(app.player.join({ id: rooms[1].id }));
  expect(hall.shown().TransportState).toBe("PLAYING");
  await den.call("Stop");
  await den.cast("0-30.wav");
  expect(await status()).toEqual(["Den+Hall playing 0-30.wav"]);

  await act(app.player.chooseSpeakers({ ids: [rooms[1].id] }));
  expect([den, hall].map((each) => each.shown().TransportState)).toEqual(["NO_MEDIA_PRESENT", "PLAYING"]);
  await den.cast("0-9.wav");
  await hall.call("Pause");
  expect(await status()).toEqual(["Den playing 0-9.wav", "Hall paused 0-30.wav"]);
});

test("a speaker's cast takes it out of its group's, and the group's next cast takes it back", async () => {
  const { app, clock, rooms, renderer, address, act, status } = await setUp(["Den", "Hall"]);
  await act(app.groups.save({ name: "Both", ids: rooms.map(({ id }) => id) }));
  const [both, den] = [renderer("Both"), renderer("Den")];
  await both.cast("0-40.wav");
  expect(den.shown().TransportState).toBe("PLAYING");
  await den.cast("30-31.wav");
  await den.until("STOPPED");
  await clock.advance(1_000);
  expect(den.shown()).toMatchObject({ TransportState: "STOPPED", AVTransportURI: address("30-31.wav") });
  expect(both.shown()).toMatchObject({ TransportState: "PLAYING", AVTransportURI: address("0-40.wav") });

  await both.call("Stop");
  await clock.advance(11_000);
  await den.cast("0-30.wav");
  await both.cast("0-9.wav");
  await clock.advance(1_000);
  expect(await status()).toEqual(["Den+Hall playing 0-9.wav"]);
  expect(den.shown()).toMatchObject({ TransportState: "PLAYING", CurrentTrackDuration: "00:00:09" });
});

test("volume is a percentage of the range, and takes a session only while a controller asks", async () => {
  const { app, clock, rooms, renderer, act } = await setUp(["Den", "Hall"]);
  const [{ id, network }] = rooms;
  await act(app.groups.save({ name: "Both", ids: rooms.map((room) => room.id) }), 60_000);
  const [both, den] = [renderer("Both"), renderer("Den")];
  const idle = network.openConnections;

  await den.call("SetVolume", { DesiredVolume: 30 });
  const { min, max, volume } = await act(app.volume.read({ id }));
  expect(volume).toBe(min + 0.3 * (max - min));
  expect(await den.call("GetVolume")).toEqual({ CurrentVolume: 30 });
  expect(network.openConnections).toBeGreaterThan(idle);
  await clock.waitFor(() => network.openConnections === idle, 120_000);

  const subscription = new AbortController();
  den.control.onSubscribed(subscription.signal);
  await both.call("SetVolume", { DesiredVolume: 100 });
  await both.call("SetMute", { DesiredMute: 1 });
  await clock.advance(60_000);
  expect(den.control.toEvent(den.control.evented()).LastChange).toContain(
    '<Volume channel="Master" val="100"/><Mute channel="Master" val="1"/>',
  );
  await den.call("SelectPreset", { PresetName: "FactoryDefaults" });
  expect(await both.call("GetMute")).toEqual({ CurrentMute: false });
  subscription.abort();
  await clock.waitFor(() => network.openConnections === idle, 120_000);
});

test("an AllPlay speaker takes a cast too, but not together with another kind", async () => {
  const { app, clock, rooms, addAllPlay, renderer, address, act, status, problems } = await setUp(["Den"]);
  const { id } = await addAllPlay("Loft");
  await act(app.groups.save({ name: "Mixed", ids: [id, rooms[0].id] }));
  const loft = renderer("Loft");
  await loft.cast("0-9.wav", { title: "First" });
  await loft.loadNext("9-18.wav");
  expect(await status()).toEqual(["Loft playing First"]);
  await clock.waitFor(() => loft.shown().AVTransportURI === address("9-18.wav"), 90_000);
  await loft.call("Stop");
  await clock.advance(2_000);
  expect(loft.states).toEqual(["NO_MEDIA_PRESENT", "STOPPED", "TRANSITIONING", "PLAYING", "STOPPED"]);
  expect([loft.shown().AVTransportURI, ...problems]).toEqual([address("9-18.wav")]);

  await expect(renderer("Mixed").cast("0-9.wav")).rejects.toMatchObject(fault(701));
  expect(problems).toEqual([expect.stringMatching(/^Mixed: .*different kinds of speaker/)]);
});
