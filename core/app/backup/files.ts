// Which stored files a backup holds, and which it leaves out. A test fails for a file that is in no list here.
import * as z from "zod";
import { addressesFile } from "../../controller/devices/added-addresses.ts";
import { devicesFile } from "../../controller/devices/known-devices.ts";
import { homeFile } from "../../controller/home/arrangement.ts";
import { pinsFile } from "../../controller/inspector/pins.ts";
import { foldersFile } from "../../controller/music/chosen-folders.ts";
import { playlistsFile } from "../../controller/music/playlist-store.ts";
import { groupsFile } from "../../controller/playback/groups.ts";
import { positionsFile, queuesFile } from "../../controller/playback/queue-files.ts";
import { stationsFile } from "../../controller/playback/stations.ts";
import { profilesFile } from "../../controller/profiles/profile-store.ts";
import { scenesFile } from "../../controller/scenes/scene-store.ts";
import { identityFile } from "../../controller/trust/own-identities.ts";
import { passcodesFile } from "../../controller/trust/remembered-passcodes.ts";
import { trustFile } from "../../controller/trust/trust-records.ts";
import { keyFile } from "../../security/file-key-store.ts";

/** In every backup. */
export const SETUP_FILES = {
  "devices.json": devicesFile,
  "trust.json": trustFile,
  "home.json": homeFile,
  "scenes.json": scenesFile,
  "groups.json": groupsFile,
  "pins.json": pinsFile,
  "profiles.json": profilesFile,
  "addresses.json": addressesFile,
  "stations.json": stationsFile,
  "music-folders.json": foldersFile,
  "playlists.json": playlistsFile,
  "queues.json": queuesFile,
  "positions.json": positionsFile,
};

/** Only if they are asked for. Each is stored as NAME.json, or with a keychain as NAME.encrypted. */
export const SECRET_FILES = { keys: keyFile, passcodes: passcodesFile, identity: identityFile };

/** A restore leaves these as they are. */
export const LEFT_OUT = {
  "browsers.json": "A backup cannot know which browsers were revoked after it was made.",
  "web.json": "A restore must not open a computer to the network.",
  "bridges.json": "A restore must not start a second bridge for the same house.",
  "bridge-choices.json": "A restore must not expose a lock that was hidden after the backup was made.",
  "broker-password.json": "It belongs to the bridge's settings.",
  "broker-password.encrypted": "It belongs to the bridge's settings.",
  "network.json": "Another computer has other adapters, and other paths.",
  "start.json": "It is how this computer's app opens.",
  "wifi-return.json": "It would switch another computer's Wi-Fi.",
  "served-files.json": "Its addresses are this computer's, and give access to its files.",
  "names.json": "They are read again from the devices.",
  "number-history.json": "It is what this computer saw, and is out of date in a week.",
  "event-history.json": "It is what this computer saw, and no part of the setup.",
  "music-index/": "It is read again from the music folders.",
  "uploads/": "They are copies of files that the person has elsewhere, and can be gigabytes.",
  "socket/": "It lasts only while Joynery runs.",
  "window/": "It depends on this computer's screens, and on whether it has a tray.",
};

export type SetupName = keyof typeof SETUP_FILES;
/** A file that does not exist is left out. */
export type Setup = { [Name in SetupName]?: z.infer<(typeof SETUP_FILES)[Name]> };
export type SecretName = keyof typeof SECRET_FILES;
export type Secrets = { [Name in SecretName]?: z.infer<(typeof SECRET_FILES)[Name]> };

export const SETUP_NAMES = Object.keys(SETUP_FILES) as SetupName[];
export const SECRET_NAMES = Object.keys(SECRET_FILES) as SecretName[];

/** Strict, as a file that only a newer Joynery knows must not be dropped in silence. */
export const backupContent = z.strictObject({
  createdAt: z.iso.datetime(),
  setup: z.strictObject(SETUP_FILES).partial(),
  secrets: z.strictObject(SECRET_FILES).partial().optional(),
  /** Web addresses in `setup` that have lost a password or a query. */
  shortened: z.array(z.string()),
});
export type Backup = z.infer<typeof backupContent>;
