// A passcode is used only for something secure, because a handshake hangs a C++ device that has no security.
import { describe, expect } from "vitest";
import { Bus } from "../core/bus/bus.ts";
import { announce } from "../core/services/about/announce.ts";
import { kettle } from "../core/testing/kettle.ts";
import { failure, test, UNLOCKED } from "./support/cli.ts";
import { startersOn } from "./support/fixtures.ts";
import { hasReference } from "./support/lan.ts";
import { JOYNERY } from "./support/processes.ts";

const ONBOARDING = {
  name: "org.alljoyn.Onboarding",
  methods: {
    ConfigureWiFi: { in: { ssid: "s", passphrase: "s", auth: "n" }, out: { result: "n" } },
    Connect: {},
  },
  properties: { State: { type: "n", access: "read" }, LastError: { type: "(ns)", access: "read" } },
};

/** Counts the handshakes that are started with the bus. */
function handshakesWith(bus) {
  const counter = { count: 0 };
  const answer = bus.security.answer.bind(bus.security);
  bus.security.answer = (call) => {
    if (call.member === "ExchangeGuids") counter.count++;
    return answer(call);
  };
  return counter;
}

async function openSensor(sandbox) {
  const bus = new Bus(await startersOn("lo", sandbox).router());
  const air = {
    name: "org.example.Air",
    methods: { Calibrate: {} },
    properties: { Celsius: { type: "i", access: "readwrite" } },
  };
  const celsius = { get: () => 21, set() {} };
  bus.export(
    "/air",
    air,
    { methods: { Calibrate() {} }, properties: { Celsius: celsius } },
    { announced: true },
  );
  let state = 0;
  const wifi = {
    methods: { ConfigureWiFi: () => ({ result: 2 }), Connect: () => void (state = 3) },
    properties: { State: { get: () => state }, LastError: { get: () => [0, ""] } },
  };
  bus.export("/Onboarding", ONBOARDING, wifi, { announced: true });
  await bus.bindSessionPort(42);
  announce(bus, 42, { name: "Sensor" });
  return handshakesWith(bus);
}

test("a device without security gets no handshake from any command", async ({ sandbox, joynery, json }) => {
  const handshakes = await openSensor(sandbox);
  const run = (...args) => json(args, UNLOCKED);
  const [celsius] = await Promise.all([
    run("get", "Sensor", "/air", "org.example.Air.Celsius"),
    run("set", "Sensor", "/air", "org.example.Air.Celsius", "20"),
    run("call", "Sensor", "/air", "org.example.Air.Calibrate"),
    run("introspect", "Sensor"),
    run("monitor", "Sensor", "/air", "--count", "1"),
    run("onboard", "status", "Sensor"),
  ]);
  expect(celsius).toBe(21);
  expect(await run("onboard", "join", "Sensor", "--ssid", "Cafe", "--auth", "open")).toMatchObject({
    outcome: "connected",
  });
  expect(await joynery(["devices", "remember-passcode", "Sensor"], UNLOCKED)).toEqual(
    failure(1, "Sensor has no passcode"),
  );
  expect(await joynery(["config", "get", "Sensor"], UNLOCKED)).toEqual(
    failure(1, "does not have org.alljoyn.Config"),
  );
  expect(handshakes.count).toBe(0);
});

test("a device with security gets one only for what is secure, and a stored key hides no wrong passcode", async ({
  sandbox,
  joynery,
  json,
}) => {
  const { bus } = await startersOn("lo", sandbox).device(kettle().spec);
  const handshakes = handshakesWith(bus);
  const serial = ["get", "Kettle", "/kettle/base/service", "com.example.Service.Serial"];
  const wrong = { env: { JOYNERY_PASSCODE: "123456" } };
  expect(await json(["get", "Kettle", "/kettle", "com.example.Kettle.Target"], wrong)).toBe(80);
  expect(handshakes.count).toBe(0);
  expect(await json(serial, UNLOCKED)).toBe("K-1");
  expect(handshakes.count).toBe(1);
  expect(await joynery(serial, wrong)).toEqual(failure(1, "That is not the passcode"));
});

describe.runIf(hasReference("AboutService"))("the reference's AboutService", () => {
  test("still answers after each command that was given a passcode", async ({ lan }) => {
    await lan.startReference("AboutService");
    const host = await lan.addHost();
    const run = async (command, ...args) => {
      const line = [...JOYNERY, ...command.split(" "), "My Device Name", ...args];
      const running = host.start(["env", "JOYNERY_PASSCODE=000000", ...line]);
      return { status: await running.exited, stdout: running.stdout, stderr: running.stderr };
    };
    const echo = ["/example/path", "com.example.about.feature.interface.sample.Echo", "hello"];
    expect(await run("introspect")).toMatchObject({ status: 0 });
    expect(await run("get", "/About", "org.alljoyn.About.Version")).toMatchObject({ stdout: "1\n" });
    expect(await run("monitor", "/About", "org.alljoyn.About.Version", "--count", "1")).toMatchObject({
      status: 0,
    });
    expect(await run("onboard join", "--ssid", "Cafe")).toEqual(failure(1, "does not have"));
    expect(await run("config get")).toEqual(failure(1, "does not have"));
    expect(await run("devices remember-passcode")).toEqual(failure(1, "has no passcode"));
    const state = ["/org/alljoyn/Bus/Security", "org.alljoyn.Bus.Security.Application.ApplicationState"];
    expect(await run("get", ...state)).toEqual(failure(1, "seems to have security switched off"));
    expect(await run("monitor", "--timeout", "5")).toMatchObject({ status: 0 });
    expect(await run("call", ...echo)).toMatchObject({ status: 0, stdout: expect.stringContaining("hello") });
  });
});
