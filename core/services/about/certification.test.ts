// The About-v1 certification cases, against each kind of simulated device. They read the bus directly, and
// so do not depend on our own controller.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseIntrospectionXml } from "../../rpc/introspection.ts";
import { readXml } from "../../rpc/xml.ts";
import { airConditioner, newDevice, oven, speaker, washer } from "../../simulator/devices.ts";
import { CertificationTester, expectRefusal } from "../../testing/certification.ts";
import { World } from "../../testing/world.ts";
import { About, Icon } from "./interfaces.ts";

const DEFINITIONS = new URL("../../../../shared/samples/interfaces/", import.meta.url);
const MAX_ARRAY_BYTES = 131_072;

const ANNOUNCED = {
  AppId: "ay",
  DefaultLanguage: "s",
  DeviceId: "s",
  AppName: "s",
  Manufacturer: "s",
  ModelNumber: "s",
};
const REQUIRED = {
  ...ANNOUNCED,
  SupportedLanguages: "as",
  Description: "s",
  SoftwareVersion: "s",
  AJSoftwareVersion: "s",
};
const OPTIONAL = ["DeviceName", "DateOfManufacture", "HardwareVersion", "SupportUrl"];
const LOCALIZED = ["DeviceName", "AppName", "Manufacturer", "Description"];

const mapValues = (object = {}, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
const signaturesOf = (fields) => mapValues(Object.fromEntries(fields), ({ signature }) => signature);
const unlocalized = (fields) => Object.entries(fields).filter(([key]) => !LOCALIZED.includes(key));

async function checkFields({ run, about }, languageTag) {
  const { aboutData } = await run(about.methods.GetAboutData({ languageTag }));
  const signatures = signaturesOf(aboutData);
  expect(signatures).toMatchObject(REQUIRED);
  for (const key of OPTIONAL) expect(signatures[key], key).toBeOneOf(["s", undefined]);
  const date = aboutData.get("DateOfManufacture").value;
  expect(new Date(date).toISOString().slice(0, 10)).toBe(date);
  expect(new URL(aboutData.get("SupportUrl").value).protocol).toMatch(/^https?:$/);
}

/** What the suite compares. The names of arguments are no part of it. */
const shapeOf = ({ secure, methods, signals, properties }) => ({
  secure,
  methods: mapValues(methods, (each) => [Object.values(each.in), Object.values(each.out), each.noReply]),
  signals: mapValues(signals, ({ args }) => Object.values(args)),
  properties,
});

/** Each standard interface by name, with its path if that is fixed. */
function readDefinitions() {
  const files = readdirSync(DEFINITIONS).map((file) => readFileSync(new URL(file, DEFINITIONS), "utf8"));
  const definitions = new Map(
    files.flatMap((xml) => {
      const path = readXml(xml).find(({ tag }) => tag === "node").attributes.name;
      return parseIntrospectionXml(xml).interfaces.map((each) => [each.name, { path, shape: shapeOf(each) }]);
    }),
  );
  // The suite's later edition has these too, and Audio-v1-27 and 28 need them.
  const volume = definitions.get("org.alljoyn.Control.Volume").shape;
  volume.methods.AdjustVolumePercent = [["d"], [], false];
  volume.signals.EnabledChanged = ["b"];
  volume.properties.Enabled = { type: "b", access: "read", emitsChanged: false };
  return definitions;
}

const isStandard = (name) => /^org\.all(joyn|seen)\./.test(name);

async function* interfacesBelow(client, path) {
  const { interfaces, children } = await client.run(client.session.introspect(path));
  for (const declaration of interfaces) yield { path, declaration };
  for (const child of children) yield* interfacesBelow(client, `${path === "/" ? "" : path}/${child}`);
}

describe.for([
  ["oven", () => oven()],
  ["air conditioner", () => airConditioner()],
  ["washer", () => washer()],
  ["speaker", () => speaker()],
  ["new device", (clock) => newDevice(clock)],
])("About-v1, %s", ([, specFor]) => {
  async function meet(changes = {}) {
    const world = new World();
    const tester = await CertificationTester.of({ ...specFor(world.clock), ...changes }, world);
    const { objects, fields } = tester.announcement;
    return { ...(await tester.connect()), objects, fields, language: fields.get("DefaultLanguage").value };
  }

  test("About-v1-01: announcement valid", async () => {
    const { objects, fields } = await meet();
    expect([...objects.keys()].filter((path) => objects.get(path).includes(About.name))).toEqual(["/About"]);
    expect(signaturesOf(fields)).toMatchObject(ANNOUNCED);
    expect(fields.get("AppId").value).toHaveLength(16);
  });

  test("About-v1-02: version", async () => {
    const { run, about } = await meet();
    expect(await run(about.get("Version"))).toBe(1);
  });

  test("About-v1-03: object description", async () => {
    const { run, about, objects } = await meet();
    expect(new Map((await run(about.methods.GetObjectDescription())).objectDescription)).toEqual(objects);
  });

  test("About-v1-04: announcement matches the objects", async () => {
    const { run, session, objects } = await meet();
    expect(objects.size).toBeGreaterThan(2);
    for (const [path, announced] of objects) {
      const { interfaces } = await run(session.introspect(path));
      expect(
        interfaces.map(({ name }) => name),
        path,
      ).toEqual(expect.arrayContaining(announced));
    }
  });

  test.runIf(existsSync(DEFINITIONS))("About-v1-05: standard interfaces match their XML", async () => {
    const client = await meet();
    const definitions = readDefinitions();
    const compared = [];
    for await (const { path, declaration } of interfacesBelow(client, "/")) {
      const { name } = declaration;
      const expected = definitions.get(name);
      if (!expected || !isStandard(name)) continue;
      expect.soft(path, name).toBe(expected.path ?? path);
      expect.soft(shapeOf(declaration), name).toEqual(expected.shape);
      compared.push(name);
    }
    expect(compared).toEqual(expect.arrayContaining([...client.objects.values()].flat().filter(isStandard)));
  });

  test("About-v1-06: default language", async () => {
    const client = await meet();
    await checkFields(client, client.language);
  });

  test("About-v1-07: every supported language", async () => {
    const client = await meet();
    const inDefault = await client.readAbout(client.language);
    expect(inDefault.SupportedLanguages).toContain(client.language);
    for (const language of inDefault.SupportedLanguages) {
      await checkFields(client, language);
      expect(unlocalized(await client.readAbout(language))).toEqual(unlocalized(inDefault));
    }
  });

  test("About-v1-08: empty tag", async () => {
    const { readAbout, language } = await meet();
    expect(await readAbout("")).toEqual(await readAbout(language));
  });

  test("About-v1-09: unsupported tag", async () => {
    await expectRefusal((await meet()).readAbout("INVALID"), "LanguageNotSupported");
  });

  test("About-v1-10: icon", async () => {
    const { run, session, objects } = await meet();
    expect(objects.get("/About/DeviceIcon")).toContain(Icon.name);
    const icon = session.proxy("/About/DeviceIcon", Icon);
    expect(await run(icon.get("MimeType"))).toMatch(/^image\//);
    const size = await run(icon.get("Size"));
    expect(size).toBeGreaterThan(0);
    expect(size).toBeLessThan(MAX_ARRAY_BYTES);
    expect((await run(icon.methods.GetContent())).content).toHaveLength(size);
  });

  test("About-v1-11: icon URL", async () => {
    const urlOf = async ({ run, session }) =>
      (await run(session.proxy("/About/DeviceIcon", Icon).methods.GetUrl())).url;
    // The case allows an empty URL, which is what the simulated devices have.
    expect(await urlOf(await meet())).toBe("");
    const url = "http://192.0.2.1/icon.png";
    expect(await urlOf(await meet({ icon: { mimeType: "image/png", url } }))).toBe(url);
  });
});
