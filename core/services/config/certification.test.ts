// The Config-v1 certification cases, against the oven: it has several languages and no Onboarding, so every
// case applies. They read the bus directly, and so do not depend on our own controller. There is no case 17.
import { describe, expect, test } from "vitest";
import { oven } from "../../simulator/devices.ts";
import { CertificationTester, expectRefusal, plain } from "../../testing/certification.ts";

const NAME = "Kitchen Oven";
const NEW_NAME = "Pizza Oven";
const PUNCTUATION = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";

async function meet() {
  const tester = await CertificationTester.of(oven());
  return { tester, ...(await tester.connect()) };
}

const standardFields = ({ DeviceName, DefaultLanguage }) => ({ DeviceName, DefaultLanguage });

async function expectHeld({ readAbout, readConfig }, fields) {
  expect(await readAbout()).toMatchObject(fields);
  expect(await readConfig()).toMatchObject(fields);
}

/** The announcement, About and Config must all show the change. */
async function expectChange(client, action, fields) {
  expect(await client.tester.announcedAfter(action)).toMatchObject(fields);
  await expectHeld(client, fields);
}

const change = (client, key, text) => expectChange(client, () => client.update(key, text), { [key]: text });

async function changeAndRestore(client, key, text) {
  const original = (await client.readConfig())[key];
  await change(client, key, text);
  await change(client, key, original);
}

async function expectNoChange(action, errorName) {
  const client = await meet();
  const read = async () => [await client.readAbout(), await client.readConfig()];
  const before = await read();
  await expectRefusal(action(client, before[0]), errorName);
  expect(await read()).toEqual(before);
}

/** Resolves to a new connection. */
async function restart({ tester, config, session }, passcode) {
  await tester.announcedAfter(() => config.methods.Restart());
  expect(session.isOpen).toBe(false);
  return tester.connect(passcode);
}

async function factoryReset({ tester, config }) {
  await tester.announcedAfter(() => config.methods.FactoryReset());
  return tester.connect();
}

const expectAdmitted = async ({ readConfig }) => expect(await readConfig()).toHaveProperty("DeviceName");
const expectLockedOut = ({ readConfig }) =>
  expect(readConfig()).rejects.toMatchObject({ code: "wrong-passcode" });

async function changePasscode({ tester, setPasscode }, passcode) {
  await setPasscode(passcode);
  const client = { tester, ...(await tester.connect(passcode)) };
  await expectAdmitted(client);
  return client;
}

describe("Config-v1", () => {
  // The suite only makes a note of a difference, such as that our DeviceId has no dashes.
  test("Config-v1-01: AppId equals DeviceId", async () => {
    const { AppId, DeviceId } = plain((await meet()).tester.announcement.fields);
    expect(DeviceId.replaceAll("-", "")).toBe(Buffer.from(AppId).toString("hex"));
  });

  test("Config-v1-02: wrong passcode", async () => {
    await expectLockedOut(await (await CertificationTester.of(oven())).connect("123456"));
  });

  test("Config-v1-03: version", async () => {
    const { run, config } = await meet();
    expect(await run(config.get("Version"))).toBe(1);
  });

  test("Config-v1-04: read in the default language", async () => {
    const { tester, readConfig } = await meet();
    const announced = standardFields(plain(tester.announcement.fields));
    expect(announced).toEqual({ DeviceName: NAME, DefaultLanguage: "en" });
    expect(await readConfig("en")).toMatchObject(announced);
  });

  test("Config-v1-05: read with an empty tag", async () => {
    const { readConfig } = await meet();
    expect(await readConfig("")).toEqual({ ...(await readConfig("en")), DeviceName: NAME });
  });

  test("Config-v1-06: languages consistent", async () => {
    const { readAbout, readConfig } = await meet();
    const { SupportedLanguages } = await readAbout();
    expect(SupportedLanguages.length).toBeGreaterThan(1);
    for (const language of SupportedLanguages) {
      expect(await readConfig(language)).toMatchObject(standardFields(await readAbout(language)));
    }
  });

  test("Config-v1-07: read in an unsupported language", () =>
    expectNoChange(({ readConfig }) => readConfig("INVALID"), "LanguageNotSupported"));

  test("Config-v1-08: rename", async () => changeAndRestore(await meet(), "DeviceName", NEW_NAME));

  test("Config-v1-09: longest name", async () => {
    const client = await meet();
    await changeAndRestore(client, "DeviceName", "A".repeat((await client.readAbout()).MaxLength));
  });

  test("Config-v1-10: name too long", () =>
    expectNoChange(
      ({ update }, { MaxLength }) => update("DeviceName", "A".repeat(MaxLength + 1)),
      "MaxSizeExceeded",
    ));

  test("Config-v1-11: empty name", () =>
    expectNoChange(({ update }) => update("DeviceName", "", "en"), "InvalidValue"));

  test("Config-v1-12: special characters", async () =>
    changeAndRestore(await meet(), "DeviceName", PUNCTUATION));

  test("Config-v1-13: update in an unsupported language", () =>
    expectNoChange(({ update }) => update("DeviceName", NEW_NAME, "INVALID"), "LanguageNotSupported"));

  test("Config-v1-14: change the default language", async () =>
    changeAndRestore(await meet(), "DefaultLanguage", "de"));

  test("Config-v1-15: unsupported default language", () =>
    expectNoChange(({ update }) => update("DefaultLanguage", "INVALID", "en"), "LanguageNotSupported"));

  test("Config-v1-16: empty default language", () =>
    expectNoChange(({ update }) => update("DefaultLanguage", "", "en"), "LanguageNotSupported"));

  test("Config-v1-18: read-only field", () =>
    expectNoChange(({ update }) => update("DeviceId", "mine", "en"), "UpdateNotAllowed"));

  test("Config-v1-19: unknown field", () =>
    expectNoChange(({ update }) => update("INVALID", "text", "en"), "InvalidValue"));

  test("Config-v1-20: reset the name", async () => {
    const client = await meet();
    const reset = () => expectChange(client, () => client.reset(["DeviceName"], "en"), { DeviceName: NAME });
    // The suite waits for an announcement even after a reset that changes nothing.
    await reset();
    await change(client, "DeviceName", NEW_NAME);
    await reset();
  });

  test("Config-v1-21: reset the language", async () => {
    const client = await meet();
    await client.reset(["DefaultLanguage"], "en");
    await expectHeld(client, { DefaultLanguage: "en" });
  });

  test("Config-v1-22: reset the language, with several languages", async () => {
    const client = await meet();
    await change(client, "DefaultLanguage", "de");
    await expectChange(client, () => client.reset(["DefaultLanguage"], "de"), { DefaultLanguage: "en" });
  });

  test("Config-v1-23: reset DeviceId refused", () =>
    expectNoChange(({ reset }) => reset(["DeviceId"], "en"), "InvalidValue"));

  test("Config-v1-24: reset in an unsupported language", () =>
    expectNoChange(({ reset }) => reset(["DeviceName"], "INVALID"), "LanguageNotSupported"));

  test("Config-v1-25: reset an unknown field", () =>
    expectNoChange(({ reset }) => reset(["INVALID"], "en"), "InvalidValue"));

  test("Config-v1-26: restart", async () => expectHeld(await restart(await meet()), { DeviceName: NAME }));

  test("Config-v1-27: settings survive a restart", async () => {
    const client = await meet();
    await change(client, "DeviceName", NEW_NAME);
    await expectHeld(await restart(client), { DeviceName: NEW_NAME });
  });

  test("Config-v1-28: empty passcode", async () => {
    const { tester, setPasscode } = await meet();
    await expectRefusal(setPasscode(""), "InvalidValue");
    await expectAdmitted(await tester.connect());
  });

  test.for([
    ["Config-v1-29: new passcode", "111111"],
    ["Config-v1-30: passcode of one character", "1"],
    ["Config-v1-31: passcode of special characters", "!@#$%^"],
  ])("%s", async ([, passcode]) => {
    const client = await changePasscode(await meet(), passcode);
    await expectLockedOut(await client.tester.connect("000000"));
    await changePasscode(client, "000000");
  });

  test("Config-v1-32: passcode survives a restart", async () => {
    const client = await changePasscode(await meet(), "111111");
    await expectAdmitted(await restart(client, "111111"));
    await expectLockedOut(await client.tester.connect("000000"));
  });

  test("Config-v1-33: factory reset", async () => {
    const client = await meet();
    await client.tester.announcedAfter(() => client.reset(["DeviceName", "DefaultLanguage"], "en"));
    const afterReset = await client.readConfig();
    expect(await (await factoryReset(client)).readConfig()).toEqual(afterReset);
  });

  test("Config-v1-34: factory reset undoes updates", async () => {
    const client = await meet();
    await change(client, "DeviceName", NEW_NAME);
    await expectHeld(await factoryReset(client), { DeviceName: NAME });
  });

  test("Config-v1-35: factory reset restores the passcode", async () => {
    const client = await changePasscode(await meet(), "111111");
    await expectAdmitted(await factoryReset(client));
    await expectLockedOut(await client.tester.connect("111111"));
  });
});
