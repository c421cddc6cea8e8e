import { expect, onTestFinished, test } from "vitest";
import { FakeClock } from "../../../testing/fake-clock.ts";
import { MemoryNetwork } from "../../../testing/memory-network.ts";
import { createMixer, headersOf, MIXER_TYPE, searchFor, upnpDevice } from "../../../testing/upnp.ts";
import { SSDP_GROUP } from "./ssdp-messages.ts";
import { Ssdp } from "./ssdp.ts";

const { service } = createMixer();
const RENDERER = "urn:schemas-upnp-org:device:MediaRenderer";

async function start() {
  const clock = new FakeClock();
  const network = new MemoryNetwork(clock);
  const computer = network.addHost();
  const problems = [];
  const ssdp = new Ssdp(computer, clock, (problem) => problems.push(problem));
  await ssdp.open(computer.adapters(), 9961);
  ssdp.offer([upnpDevice("a", service), upnpDevice("b", service)]);
  onTestFinished(async () => {
    await ssdp.close();
    await clock.advance(1);
    expect([clock.pendingTimers, computer.openSockets]).toEqual([0, 0]);
  });

  async function addController(port = 5000) {
    const heard = [];
    const socket = await network
      .addHost()
      .bindSocket(
        { address: "0.0.0.0", port },
        { onDatagram: (bytes, from) => heard.push({ ...headersOf(String(bytes)), from, at: clock.now() }) },
      );
    const hear = async (ms = 1000) => {
      await clock.advance(ms);
      return heard.splice(0);
    };
    const search = (...messages: string[]) => {
      for (const message of messages) socket.send(Buffer.from(message), SSDP_GROUP);
      return hear();
    };
    return { hear, search };
  }
  return { computer, ssdp, problems, addController };
}

const ofRoots = (notices) => notices.filter(({ NT }) => NT === "upnp:rootdevice");
const inShort = (notices) => ofRoots(notices).map(({ USN, NTS }) => `${USN[5]} ${NTS.slice(5)}`);

test("devices are announced, renewed in time, announced anew when renamed, and withdrawn", async () => {
  const { ssdp, addController } = await start();
  const { hear } = await addController(1900);
  ssdp.offer([upnpDevice("b", service)]);
  await hear();
  ssdp.offer([upnpDevice("a", service), upnpDevice("b", service)]);
  const first = (await hear(5000)).filter(({ USN }) => USN.startsWith("uuid:a"));
  expect(inShort(first)).toEqual(["a byebye", "a alive", "a alive", "a alive"]);
  expect(first.slice(-4).map(({ NT, USN }) => [NT, USN])).toEqual([
    ["upnp:rootdevice", "uuid:a::upnp:rootdevice"],
    ["uuid:a", "uuid:a"],
    [`${RENDERER}:2`, `uuid:a::${RENDERER}:2`],
    [MIXER_TYPE, `uuid:a::${MIXER_TYPE}`],
  ]);
  const alive = first.at(-1);
  expect(alive).toMatchObject({
    LOCATION: "http://10.0.0.1:9961/a/description.xml",
    "CACHE-CONTROL": "max-age=1800",
  });

  ssdp.offer([upnpDevice("a", service, "Hall"), upnpDevice("b", service)]);
  const renamed = await hear(5000);
  expect(inShort(renamed)).toEqual(["a byebye", "a alive", "a alive", "a alive"]);
  expect(renamed.at(-1)["CONFIGID.UPNP.ORG"]).not.toBe(alive["CONFIGID.UPNP.ORG"]);
  expect(Number(renamed.at(-1)["BOOTID.UPNP.ORG"])).toBeGreaterThan(Number(alive["BOOTID.UPNP.ORG"]));

  expect(new Set(inShort(await hear(900_000)))).toEqual(new Set(["a alive", "b alive"]));
  ssdp.offer([upnpDevice("b", service)]);
  expect(inShort(await hear(900_000)).filter((notice) => notice !== "b alive")).toEqual(["a byebye"]);
  await ssdp.close();
  expect(inShort(await hear())).toEqual(["b byebye"]);
});

test("a search is answered for each target that it means, in the version that it names", async () => {
  const { search } = await (await start()).addController();
  const found = async (message: string) => (await search(message)).map(({ USN }) => USN).sort();
  const all = await search(searchFor("ssdp:all"));
  expect(all).toHaveLength(8);
  expect(new Set(all.map(({ at }) => at)).size).toBe(2);
  expect(await found(searchFor(`${RENDERER}:1`))).toEqual([`uuid:a::${RENDERER}:1`, `uuid:b::${RENDERER}:1`]);
  expect(await found(searchFor(MIXER_TYPE, "MX: 120\r\n"))).toHaveLength(2);
  expect(await found("M-SEARCH * HTTP/1.1\nman:ssdp:discover\nmx : 1\nst:uuid:B")).toEqual(["uuid:b"]);
  expect(await search(searchFor("uuid:a", ""))).toMatchObject([
    { ST: "uuid:a", EXT: "", from: { port: 1900 } },
  ]);
  const unanswered = [
    ...[`${RENDERER}:3`, `${RENDERER}:0`, "uuid:c", ""].map((target) => searchFor(target)),
    searchFor("ssdp:all", "MX: soon\r\n"),
    searchFor("ssdp:all").replace("MAN", "X"),
    searchFor("ssdp:all").padEnd(2049),
  ];
  expect(await search(...unanswered)).toEqual([]);
});

test("repeated searches share an answer, and a host that floods does not keep another from being answered", async () => {
  const { addController } = await start();
  const flooder = await addController();
  const phone = await addController();
  expect(await phone.search(...Array(3).fill(searchFor("uuid:a")))).toHaveLength(1);
  const answers = await Promise.all([
    flooder.search(...Array(500).fill(searchFor("uuid:a", ""))),
    phone.search(searchFor("uuid:a")),
  ]);
  expect(answers.map(({ length }) => length)).toEqual([20, 1]);
});

test("a further adapter gets its own location, and the others are told the next boot id", async () => {
  const { computer, ssdp, addController } = await start();
  const { hear } = await addController(1900);
  await hear(5000);
  const [eth0] = computer.adapters();
  await ssdp.open([eth0], 9961);
  expect(await hear(5000)).toEqual([]);
  await ssdp.open([eth0, { ...eth0, name: "eth1", address: "10.9.0.1" }], 9961);
  const notices = ofRoots(await hear(300)).filter(({ USN }) => USN.startsWith("uuid:a"));
  const next = notices[0]["NEXTBOOTID.UPNP.ORG"];
  expect(notices).toMatchObject([
    { NTS: "ssdp:update" },
    { NTS: "ssdp:byebye" },
    { LOCATION: "http://10.0.0.1:9961/a/description.xml", "BOOTID.UPNP.ORG": next },
    { LOCATION: "http://10.9.0.1:9961/a/description.xml", "BOOTID.UPNP.ORG": next },
  ]);
});

test("a port that is not shared, and a firewall, are named", async () => {
  const { computer, ssdp, problems, addController } = await start();
  computer.takenPorts.add(1900);
  expect(await ssdp.open(computer.adapters(), 9961)).toMatch(/port 1900 \(another program does not share it/);
  computer.refusalOf = () => "EPERM";
  await (await addController()).hear(5000);
  expect(problems).toEqual([expect.stringMatching(/forbids announcements.*EPERM/)]);
});
