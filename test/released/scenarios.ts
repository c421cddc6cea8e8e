// The commands of the first release, as its help and its manual show them. `recorded/commands.json` has their results.
import { noise, wavFile } from "../../core/testing/audio.ts";
import { KETTLE_XML } from "../../core/testing/panel-file.ts";
import { FIRST_HOUSE_SIZE, LATER_DEVICES, typeOf, type Transcript } from "./transcript.ts";

const OVEN = '"Kitchen Oven"';
const AIR_CONDITIONER = '"Air Conditioner"';
const WASHER = '"Washing Machine"';
const SPEAKER = '"Living Room Speaker"';
const PLUG = '"New Smart Plug"';
const LAMP = '"Reading Lamp" /org/allseen/LSF/Lamp';
const LAMP_STATE = `${LAMP} org.allseen.LSF.LampState`;

const passcode = (text: string) => ({ env: { JOYNERY_PASSCODE: text } });
const UNLOCKED = passcode("000000");
const SONG = wavFile(noise(0.25));

const typesOf = (object) =>
  Object.fromEntries(Object.entries(object).map(([key, each]) => [key, typeOf(each)]));
const ONLY_STATUS = { pick: () => [] };

type Scenarios = Record<string, (transcript: Transcript) => Promise<void>>;

/** The appliances of the house send notifications of their own, so these run before it starts. */
export const WITHOUT_DEVICES: Scenarios = {
  async notifications(t) {
    const varies = ["id", "key", "appId", "receivedAt", "expiresAt", "deviceId"];
    const sender = await t.start('notify "The cellar is wet" --type warning --name Shed --wait', { varies });
    await t.run("notifications --count 1 --dismiss --timeout 60", { varies });
    await sender.ended();
  },

  async "wrong usage"(t) {
    await t.run("dance");
    await t.run("discover --count many");
    await t.run("config set Oven DeviceName");
    await t.run("onboard --setup-network AJ_Plug");
  },

  async "failures that need no device"(t) {
    await t.run("about Toaster --timeout 0.2");
    await t.run("discover --interface nothing0");
    await t.run("play missing.wav --to Desk");
  },

  async "files are checked"(t) {
    t.write("kettle.xml", KETTLE_XML);
    t.write("bad.xml", KETTLE_XML.replace("<name>heat", "<name>my heat"));
    t.write("router.conf", "<busconfig><listen>tcp:iface=lo,port=9955</listen></busconfig>");
    await t.run("panel check kettle.xml");
    await t.run("panel check bad.xml", { varies: ["message"] });
    await t.run("router --config-file router.conf --check");
  },

  async addresses(t) {
    await t.run("address add 127.0.0.1", { varies: ["hasAnswered"] });
    await t.run("address list");
    await t.run("address remove 127.0.0.1");
  },
};

/** These list the whole house, so they run before anything changes it. */
export const ON_THE_NEW_HOUSE: Scenarios = {
  async discover(t) {
    // The simulated lamp has since moved to the session port that real ones use.
    const withoutLampPort = ({ port, ...device }) =>
      device.about.DeviceName === "Reading Lamp" ? device : { ...device, port };
    const wasThere = (name) => !LATER_DEVICES.includes(name);
    const entry = await t.run(`discover --count ${t.houseSize}`, {
      pick: ([devices]) => [devices.filter(({ about }) => wasThere(about.DeviceName)).map(withoutLampPort)],
    });
    entry.command = `discover --count ${FIRST_HOUSE_SIZE}`;
    // Whether the sender of the earlier notification is remembered depends on who was listening.
    await t.run("devices list", {
      pick: ([devices]) => [devices.filter(({ name }) => name !== "Shed" && wasThere(name))],
    });
  },

  async "discover by interface, and watch"(t) {
    const byName = (lines) => lines.toSorted((a, b) => a.about.DeviceName.localeCompare(b.about.DeviceName));
    const ready = /^({.*\n){2}/;
    const watcher = await t.start("discover --implements 'org.alljoyn.Stream*' --watch", {
      ready,
      pick: byName,
    });
    await watcher.interrupt();
  },

  async about(t) {
    await t.run(`about ${OVEN} --language de --icon oven.svg`);
    t.file("oven.svg", (bytes) => bytes.toString("utf8", 0, 4));
  },
};

/** These run side by side, so no two change the same thing. */
export const ON_THE_HOUSE: Scenarios = {
  async config(t) {
    await t.run(`config get ${OVEN}`);
    await t.run(`config get ${OVEN} --language de`, UNLOCKED);
    await t.run(`config set ${OVEN} WelcomeMessage=Hello ChildLock=true 'FavouritePrograms=["Pie"]'`);
    await t.run(`config export ${OVEN} --file oven.json`);
    t.file("oven.json", (bytes) => JSON.parse(bytes.toString()));
    await t.run(`config reset ${OVEN} WelcomeMessage ChildLock`);
    await t.run(`config import ${OVEN} --file oven.json --dry-run`);
    await t.run(`config import ${OVEN} --yes`, { input: t.read("oven.json") });
    await t.run(`config get ${OVEN}`, passcode("wrong"));
  },

  async "passcodes, restart and factory reset"(t) {
    const device = await t.start('simulate oven --name "Second Oven"');
    await t.run('devices remember-passcode "Second Oven"', UNLOCKED);
    await t.run('config passcode "Second Oven" --remember --yes', {
      env: { JOYNERY_NEW_PASSCODE: "sesame" },
    });
    await t.run('config restart "Second Oven" --yes');
    await t.run('devices forget-passcode "Second Oven" --yes');
    await t.run('config get "Second Oven"');
    await t.run('config factory-reset "Second Oven"', passcode("sesame"));
    await t.run('config factory-reset "Second Oven" --yes --no-wait', passcode("sesame"));
    await device.interrupt();
    await t.run('devices forget "Second Oven" --yes');
  },

  async onboarding(t) {
    await t.run(`onboard scan ${PLUG}`, { ...UNLOCKED, varies: ["ageMinutes"] });
    await t.run(`onboard join ${PLUG} --ssid Home`, { env: { JOYNERY_WIFI_PASSWORD: "wrong horse" } });
    await t.run(`onboard join ${PLUG} --ssid Home`, { env: { JOYNERY_WIFI_PASSWORD: "right horse" } });
    await t.run(`onboard offboard ${PLUG}`);
    await t.run(`onboard status ${PLUG}`);
  },

  async "the oven's panels"(t) {
    await t.run(`panel show ${OVEN} --language de`, { varies: ["time", "date"] });
    await t.run(`panel set ${OVEN} temperature 200`);
    await t.run(`panel set ${OVEN} programme "Top and bottom heat"`);
    await t.run(`panel set ${OVEN} dials/temperature 999`);
    await t.run(`panel run ${OVEN} clean`);
    await t.run(`panel run ${OVEN} start`);
  },

  async "dialogs, lists and secured widgets"(t) {
    await t.run(`panel run ${AIR_CONDITIONER} filter --button 1`);
    await t.run(`panel record ${AIR_CONDITIONER} schedule add title=Lunch at=12:30:00`);
    await t.run(`panel record ${AIR_CONDITIONER} schedule view 1`);
    await t.run(`panel set ${WASHER} hardness 9`);
    await t.run(`panel set ${WASHER} hardness 9`, UNLOCKED);
  },

  async "a panel file"(t) {
    t.write("kettle.xml", KETTLE_XML);
    const device = await t.start("simulate kettle.xml");
    await t.run("panel show kettle");
    await device.interrupt();
  },

  async "the inspector"(t) {
    await t.run(`introspect ${OVEN} /About`);
    await t.run('introspect "Reading Lamp"');
    await t.run(`call ${OVEN} /About org.alljoyn.About.GetAboutData de`);
    await t.run(`set ${LAMP_STATE}.OnOff false`);
    await t.run(`get ${LAMP_STATE}`);
    await t.run(`monitor ${LAMP_STATE}.OnOff --count 1`);
  },

  async "the doctor"(t) {
    await t.run("doctor", { pick: (lines) => lines.map(typesOf) });
  },

  async traffic(t) {
    const pick = (lines) =>
      lines.slice(0, 1).map(({ time, kind, subject }) => typesOf({ time, kind, subject }));
    await t.run("traffic --timeout 0.5 --capture search.pcapng --archive report.zip", { pick });
    for (const name of ["search.pcapng", "report.zip"]) t.file(name, (bytes) => bytes.toString("hex", 0, 4));
  },

  async "an external router"(t) {
    const address = "tcp:addr=127.0.0.1,port=19955";
    t.write("router.conf", "<busconfig><listen>tcp:iface=lo,port=19955</listen></busconfig>");
    const router = await t.start("router --config-file router.conf", { ready: /19955/, ...ONLY_STATUS });
    await t.run(`about ${WASHER} --router ${address}`);
    await router.interrupt();
  },
};

/** These play in real time, so they run one after another. */
export const PLAYING: Scenarios = {
  async "volume and groups"(t) {
    t.write("song.wav", SONG);
    await t.run(`volume ${SPEAKER} 30 --unmute`);
    await t.run(`volume ${SPEAKER} 9999`);
    await t.run(`group save Everywhere ${SPEAKER} "Bedroom Speaker"`);
    await t.run("volume everywhere 9");
    await t.run("play song.wav --to Everywhere --codec alac");
    await t.run("group list");
    await t.run("group delete Everywhere");
  },

  async "a recording sink"(t) {
    t.write("song.wav", SONG);
    // A title is sent when its track is noticed to be on, and so short a second track can pass unnoticed.
    const pick = (lines) => lines.filter(({ title }) => title !== "Standard input");
    const sink = await t.start("sink --name Recorder --record heard.wav", { pick });
    await t.run("play song.wav - --to Recorder", { input: SONG });
    t.file("heard.wav");
    await sink.interrupt();
  },

  async AllPlay(t) {
    t.write("song.wav", SONG);
    await t.run('volume "Study AllPlay" 30');
    await t.run('play song.wav --to "Study AllPlay"');
  },
};
