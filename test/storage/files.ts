// Each kind of file that Joynery writes, through the code that writes it. `add` stores a number in the
// file's own terms, and `read` tells which numbers a new process would find.
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { BrokerPassword } from "../../core/app/bridges/broker-password.ts";
import { ChoiceStore } from "../../core/app/bridges/choice-store.ts";
import { SettingsStore } from "../../core/app/bridges/settings-store.ts";
import { StoredMode } from "../../core/app/mode.ts";
import { NetworkChoice } from "../../core/app/network-choice.ts";
import { describedTrack } from "../../core/audio/file-track.ts";
import { WAV } from "../../core/audio/media.ts";
import { wavHeader, WavRecorder } from "../../core/audio/wav-recorder.ts";
import { saveFile } from "../../core/base/replace-file.ts";
import { AddedAddresses } from "../../core/controller/devices/added-addresses.ts";
import { DeviceList } from "../../core/controller/devices/device-list.ts";
import { deviceName } from "../../core/controller/device.ts";
import { HistoryFiles } from "../../core/controller/history/files.ts";
import { Home } from "../../core/controller/home/home.ts";
import { OtherNames } from "../../core/controller/home/other-names.ts";
import { Groups } from "../../core/controller/playback/groups.ts";
import { queueFilesIn } from "../../core/controller/playback/queue-files.ts";
import { Stations } from "../../core/controller/playback/stations.ts";
import { ChosenFolders } from "../../core/controller/music/chosen-folders.ts";
import { PlaylistStore } from "../../core/controller/music/playlist-store.ts";
import { ServedFiles } from "../../core/controller/served-files.ts";
import { SceneStore, storedDeviceOf } from "../../core/controller/scenes/scene-store.ts";
import { Pins } from "../../core/controller/inspector/pins.ts";
import { ProfileStore } from "../../core/controller/profiles/profile-store.ts";
import { KnownDevices } from "../../core/controller/devices/known-devices.ts";
import { OwnIdentities } from "../../core/controller/trust/own-identities.ts";
import { RememberedPasscodes } from "../../core/controller/trust/remembered-passcodes.ts";
import { TrustRecords } from "../../core/controller/trust/trust-records.ts";
import { WifiRestorePoint } from "../../core/controller/wizard/wifi-restore-point.ts";
import { FileKeyStore } from "../../core/security/file-key-store.ts";
import { noWeb } from "../../core/services/allplay/web.ts";
import { FakeClock } from "../../core/testing/fake-clock.ts";
import { PairedBrowsers } from "../../core/web/paired-browsers.ts";
import { RemoteAccess } from "../../core/web/remote-access.ts";
import { variant } from "../../core/wire/values.ts";

export interface FileKind {
  /** Each write replaces all that it held. */
  holdsOne?: true;
  /** It has no terms for a greater number. */
  highest?: number;
  /** Nobody asked for the write, so its failure is a warning. */
  warns?: true;
  open(folder: string, warn: (text: string) => void): Promise<{ add(n: number); read() }>;
}

const NUMBERS = Array.from({ length: 64 }, (_, n) => n);
const FORMAT = { rate: 8_000, channels: 1 };
/** A chosen folder must exist, and the source has enough of them. */
const MUSIC_FOLDERS = readdirSync("core", { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ parentPath, name }) => resolve(parentPath, name));
const idOf = (n: number) => String(n).padStart(32, "0");
export const reversing = {
  encrypt: (text) => Buffer.from(text).reverse(),
  decrypt: (bytes) => bytes.reverse().toString(),
};
const router = {
  adapters: [{ address: "10.0.0.100", netmask: "255.255.255.0", prefixLength: 24 }],
  discovery: { pollHosts() {}, directory: { at: () => ["a router"] } },
  reconfigure() {},
};

const newList = () => new DeviceList(new FakeClock());
const heard = (n: number) => ({ kind: "announced", announcement: announcement(n), addresses: [], host: "" });
function announcement(n: number) {
  const fields = new Map(["DeviceId", "DeviceName"].map((key) => [key, variant("s", String(n))]));
  return { busName: `:device.${n}`, port: 900, objects: new Map(), fields };
}

const keys = (name: string, keychain?): FileKind => ({
  warns: true,
  async open(folder, warn) {
    const store = await FileKeyStore.open(join(folder, name), { warn, keychain });
    return {
      add: (n) => store.set(idOf(n), { mechanism: "SRP_KEYX", secret: Buffer.alloc(3_000, n) }),
      read: () => NUMBERS.filter((n) => store.has(idOf(n))),
    };
  },
});

const passcodes = (keychain?): FileKind => ({
  async open(folder, warn) {
    const remembered = new RememberedPasscodes();
    await remembered.keepIn(folder, warn, keychain);
    return {
      add: (n) => remembered.set(idOf(n), `passcode ${n}`),
      read: () => NUMBERS.filter((n) => remembered.get(idOf(n)) === `passcode ${n}`),
    };
  },
});

const identity = (name: string, keychain?): FileKind => ({
  highest: 2,
  warns: true,
  async open(folder, warn) {
    const identities = new OwnIdentities();
    identities.keepIn(folder, warn, keychain);
    const mechanisms = ["RSA_KEYX", "ECDHE_ECDSA"];
    return {
      add: (n) => identities.get(mechanisms[n - 1]),
      read() {
        const bytes = readFileSync(join(folder, name));
        const stored = JSON.parse(keychain?.decrypt(bytes) ?? bytes);
        return [1, 2].filter((n) => stored[mechanisms[n - 1]]);
      },
    };
  },
});

const brokerPassword = (keychain?): FileKind => ({
  holdsOne: true,
  async open(dataDir, warn) {
    const password = new BrokerPassword({ dataDir, warn, keychain });
    await password.load();
    return {
      add: (n) => password.set("mqtt://broker", String(n)),
      read: () => NUMBERS.filter((n) => password.get("mqtt://broker") === String(n)),
    };
  },
});

export const STORED: Record<string, FileKind> = {
  "keys.json": keys("keys.json"),
  "keys.encrypted": keys("keys.encrypted", reversing),
  "passcodes.json": passcodes(),
  "passcodes.encrypted": passcodes(reversing),
  "identity.json": identity("identity.json"),
  "identity.encrypted": identity("identity.encrypted", reversing),
  "trust.json": {
    async open(folder, warn) {
      const records = new TrustRecords();
      await records.keepIn(folder, warn);
      return {
        add: (n) => records.set(idOf(0), { isProven: true, keys: [idOf(n)] }),
        read: () => records.get(idOf(0)).keys.map(Number),
      };
    },
  },
  "devices.json": {
    warns: true,
    async open(folder, warn) {
      const start = async () => {
        const devices = newList();
        const known = new KnownDevices(devices, new FakeClock());
        await known.keepIn(folder, warn);
        return { devices, known };
      };
      return {
        async add(n) {
          const { devices, known } = await start();
          devices.add(heard(n));
          await known.close();
        },
        read: async () => (await start()).devices.listed.map(deviceName).map(Number),
      };
    },
  },
  "home.json": {
    async open(folder, warn) {
      const home = new Home(newList());
      await home.keepIn(folder, warn);
      return {
        add: (n) => home.addRoom(String(n)),
        read: () => home.layout.rooms.map(({ name }) => Number(name)),
      };
    },
  },
  "names.json": {
    warns: true,
    async open(folder, warn) {
      const start = async () => {
        const devices = newList();
        const connections = { use: async () => [{ name: "Ofen", language: "de" }] };
        const names = new OtherNames(devices, connections, new FakeClock());
        await names.keepIn(folder, warn);
        return { devices, names };
      };
      return {
        async add(n) {
          const { devices, names } = await start();
          devices.add(heard(n));
          await new Promise((resolve) => [names.changed.on(resolve), names.hold()]);
          await names.close();
        },
        async read() {
          const { devices, names } = await start();
          return NUMBERS.filter((n) => names.of(devices.add(heard(n))));
        },
      };
    },
  },
  "number-history.json": {
    holdsOne: true,
    async open(folder, warn) {
      const files = new HistoryFiles(folder, warn);
      const series = { device: "d", host: "", key: "k", label: "", latestAt: 0, hour: "", day: "", week: "" };
      return {
        add: (latest) => files.writeNumbers([{ ...series, latest }]),
        read: async () => (await files.read()).series.map(({ latest }) => latest),
      };
    },
  },
  "event-history.json": {
    holdsOne: true,
    async open(folder, warn) {
      const files = new HistoryFiles(folder, warn);
      const entry = { device: "d", host: "", number: 1, source: "", key: "k", type: "info", texts: {} };
      return {
        add: (time) => files.writeLog([{ ...entry, kind: "notification", time }]),
        read: async () => (await files.read()).entries.map(({ time }) => time),
      };
    },
  },
  "groups.json": {
    async open(folder, warn) {
      const devices = newList();
      const groups = new Groups(devices);
      await groups.keepIn(folder, warn);
      return {
        add: (n) => groups.save(String(n), [devices.add(heard(n)).id]),
        read: () => groups.all.map(({ name }) => Number(name)),
      };
    },
  },
  "scenes.json": {
    async open(folder, warn) {
      const devices = newList();
      const scenes = new SceneStore(devices);
      await scenes.keepIn(folder, warn);
      const settings = [{ key: "power", kind: "light", label: "Power", value: true, text: "on" }];
      return {
        add: (n) =>
          scenes.put({ name: String(n), devices: [storedDeviceOf(devices.add(heard(n)), settings)] }),
        read: () => scenes.all.map(({ name }) => Number(name)),
      };
    },
  },
  "queues.json": {
    holdsOne: true,
    warns: true,
    async open(folder, warn) {
      const { queues } = queueFilesIn(folder, warn);
      const queueOf = (n) => ({ id: String(n), speakers: [], repeat: "off", tracks: [] });
      return {
        add: (n) => queues.updateOrWarn(() => ({ version: 1, queues: [queueOf(n)] })),
        read: async () => (await queues.read()).queues.map(({ id }) => Number(id)),
      };
    },
  },
  "positions.json": {
    holdsOne: true,
    warns: true,
    async open(folder, warn) {
      const { positions } = queueFilesIn(folder, warn);
      return {
        add: (ms) =>
          positions.updateOrWarn(() => ({ version: 1, positions: [{ queue: "main", index: 0, ms }] })),
        read: async () => (await positions.read()).positions.map(({ ms }) => ms),
      };
    },
  },
  "stations.json": {
    async open(folder, warn) {
      const stations = new Stations();
      stations.keepIn(folder, warn);
      await stations.reload();
      return {
        add: (n) => stations.save(new URL(`http://radio.invalid/${n}`), String(n)),
        read: () => stations.all.map(({ name }) => Number(name)),
      };
    },
  },
  "music-folders.json": {
    async open(folder, warn) {
      const chosen = new ChosenFolders(folder, warn);
      return {
        add: (n) => chosen.add(MUSIC_FOLDERS[n]),
        read: async () => (await chosen.read()).map((path) => MUSIC_FOLDERS.indexOf(path)),
      };
    },
  },
  "playlists.json": {
    async open(folder, warn) {
      const playlists = new PlaylistStore(folder, warn);
      return {
        add: (n) => playlists.save(String(n), []),
        read: async () => (await playlists.list()).map(({ name }) => Number(name)),
      };
    },
  },
  "served-files.json": {
    holdsOne: true,
    warns: true,
    async open(folder, warn) {
      const served = new ServedFiles({ web: noWeb, clock: new FakeClock(), warn });
      await served.keepIn(folder);
      const files = served.filesFor("speaker", undefined);
      files.local = { address: "10.0.0.100", port: 8_000 };
      return {
        add(n) {
          const track = describedTrack({ title: "Song", file: { path: "song.wav", ...WAV } });
          files.keepOnly([files.urlOf(files.add({ secret: idOf(n), track }).path)]);
          return served.close();
        },
        read: () => files.all.map(({ secret }) => Number(secret)),
      };
    },
  },
  "pins.json": {
    async open(folder, warn) {
      const pins = new Pins();
      await pins.keepIn(folder, warn);
      const device = { announcement: announcement(0) };
      return {
        add: (n) => pins.set(device, { path: `/${n}`, interface: "a.b", kind: "method", name: "C" }, true),
        read: () => pins.of(device).map(({ path }) => Number(path.slice(1))),
      };
    },
  },
  "profiles.json": {
    async open(folder, warn) {
      const profiles = new ProfileStore();
      await profiles.keepIn(folder, warn);
      return {
        add: (n) => profiles.add({ name: String(n), match: { maker: "Acme" } }),
        read: () => profiles.all.map(({ name }) => Number(name)),
      };
    },
  },
  "addresses.json": {
    async open(folder, warn) {
      const addresses = new AddedAddresses(router);
      await addresses.keepIn(folder, warn);
      return {
        add: (n) => addresses.addAll([`10.0.0.${n}`]),
        read: () => addresses.all.map((address) => Number(address.split(".")[3])),
      };
    },
  },
  "network.json": {
    holdsOne: true,
    async open(dataDir, warn) {
      const choice = new NetworkChoice(router, { dataDir, warn });
      await choice.start();
      return {
        add: (n) => choice.chooseAdapters([String(n)]),
        read: () => choice.interfaces.slice(1).map(Number),
      };
    },
  },
  "browsers.json": {
    async open(folder, warn) {
      const browsers = new PairedBrowsers(folder, new FakeClock(), warn);
      await browsers.load();
      return {
        add: (n) => browsers.add(String(n)),
        read: () => browsers.all.map(({ name }) => parseInt(name)),
      };
    },
  },
  "web.json": {
    holdsOne: true,
    async open(folder, warn) {
      const access = new RemoteAccess({ change() {} }, { dataDir: folder, clock: new FakeClock(), warn });
      await access.load();
      return { add: (port) => access.configure({ settings: { port } }), read: () => [access.settings.port] };
    },
  },
  "bridges.json": {
    holdsOne: true,
    async open(dataDir, warn) {
      const store = new SettingsStore({ dataDir, warn });
      await store.load();
      return { add: (port) => store.changeDlna({ port }), read: () => [store.dlna.port] };
    },
  },
  "broker-password.json": brokerPassword(),
  "broker-password.encrypted": brokerPassword(reversing),
  "bridge-choices.json": {
    async open(folder, warn) {
      const store = new ChoiceStore(folder, warn);
      await store.load();
      return {
        add: (n) => store.selectDevice({ key: idOf(n), isOn: false }),
        read: () => store.mqtt.devices.excluded.map(Number),
      };
    },
  },
  "start.json": {
    holdsOne: true,
    highest: 2,
    warns: true,
    async open(folder, warn) {
      const stored = new StoredMode(folder, warn);
      const modes = [undefined, "demo", "network"];
      return {
        add: (n) => stored.keep(modes[n]),
        read: async () => [modes.indexOf(await stored.recall())],
      };
    },
  },
  "wifi-return.json": {
    holdsOne: true,
    open: async (folder, warn) => ({
      add: (n) => new WifiRestorePoint(folder, warn).write({ ssid: "Home", profile: "Home" }, String(n)),
      read: () => [Number(JSON.parse(readFileSync(join(folder, "wifi-return.json"), "utf8")).setupSsid)],
    }),
  },
};

const SAVED: Record<string, FileKind> = {
  // Exported settings, icons, captures and archives.
  "export.bin": {
    holdsOne: true,
    async open(folder) {
      const [path, contentOf] = [join(folder, "export.bin"), (n) => Buffer.alloc(10_000, n)];
      return {
        add: (n) => saveFile(path, contentOf(n)),
        read: () => [1, 2, 3].filter((n) => contentOf(n).equals(readFileSync(path))),
      };
    },
  },
  "recording.wav": {
    holdsOne: true,
    async open(folder) {
      const path = join(folder, "recording.wav");
      const formatOf = (n) => ({ ...FORMAT, rate: FORMAT.rate * n });
      return {
        async add(n) {
          const recorder = new WavRecorder(path);
          const outcome = new Promise((resolve, reject) => [
            recorder.saved.on(resolve),
            recorder.failed.on(reject),
          ]);
          const record = async () => {
            await recorder.open(formatOf(n));
            recorder.write(Buffer.alloc(10_000 * n, n));
            await recorder.close();
          };
          await Promise.all([outcome, record()]);
        },
        // A recording that was cut short has no length in its header, and so plays to its end.
        read() {
          const bytes = readFileSync(path);
          const wav = (n, length) =>
            Buffer.concat([wavHeader(formatOf(n), length), Buffer.alloc(bytes.length - 44, n)]);
          return [1, 2, 3].filter((n) =>
            [0, bytes.length - 44].some((length) => wav(n, length).equals(bytes)),
          );
        },
      };
    },
  },
};

export const FILES = { ...STORED, ...SAVED };

/** What a process that starts now finds, and what it has to say about it. */
export async function reopen(name: string, folder: string) {
  const warnings: string[] = [];
  const file = await FILES[name].open(folder, (text) => warnings.push(text));
  const numbers: number[] = await file.read();
  return { numbers: numbers.sort((a, b) => a - b), warnings };
}

export async function add(name: string, folder: string, n: number, warn = (text) => console.error(text)) {
  await (await FILES[name].open(folder, warn)).add(n);
}
