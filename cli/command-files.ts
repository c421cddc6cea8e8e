// Which file defines which commands. Only the file of the named command is loaded, so that each starts quickly.
import type { Command } from "commander";

export type AddCommands = (program: Command) => void;

/** In the order of the help. The key is the file's commands, with spaces between them. */
const FILES: Record<string, () => Promise<AddCommands>> = {
  discover: async () => (await import("./commands/discover.ts")).addDiscover,
  doctor: async () => (await import("./commands/doctor.ts")).addDoctor,
  address: async () => (await import("./commands/address.ts")).addAddress,
  devices: async () => (await import("./commands/devices.ts")).addDevices,
  home: async () => (await import("./commands/home.ts")).addHome,
  about: async () => (await import("./commands/about.ts")).addAbout,
  state: async () => (await import("./commands/state.ts")).addState,
  control: async () => (await import("./commands/control.ts")).addControl,
  scene: async () => (await import("./commands/scene.ts")).addScene,
  profile: async () => (await import("./commands/profile.ts")).addProfile,
  config: async () => (await import("./commands/config.ts")).addConfig,
  onboard: async () => (await import("./commands/onboard.ts")).addOnboard,
  panel: async () => (await import("./commands/panel.ts")).addPanel,
  notifications: async () => (await import("./commands/notifications.ts")).addNotifications,
  history: async () => (await import("./commands/history.ts")).addHistory,
  notify: async () => (await import("./hosts/notify.ts")).addNotify,
  play: async () => (await import("./commands/play.ts")).addPlay,
  "pause resume stop next previous status shuffle repeat sleep": async () =>
    (await import("./commands/playback.ts")).addPlayback,
  room: async () => (await import("./commands/room.ts")).addRoom,
  radio: async () => (await import("./commands/radio.ts")).addRadio,
  music: async () => (await import("./commands/music.ts")).addMusic,
  volume: async () => (await import("./commands/volume.ts")).addVolume,
  group: async () => (await import("./commands/group.ts")).addGroup,
  zone: async () => (await import("./commands/zone.ts")).addZone,
  sink: async () => (await import("./hosts/sink.ts")).addSink,
  "outputs inputs": async () => (await import("./commands/outputs.ts")).addOutputs,
  introspect: async () => (await import("./commands/introspect.ts")).addIntrospect,
  call: async () => (await import("./commands/call.ts")).addCall,
  "get set": async () => (await import("./commands/properties.ts")).addProperties,
  monitor: async () => (await import("./commands/monitor.ts")).addMonitor,
  report: async () => (await import("./commands/report.ts")).addReport,
  traffic: async () => (await import("./commands/traffic.ts")).addTraffic,
  simulate: async () => (await import("./hosts/simulate.ts")).addSimulate,
  router: async () => (await import("./hosts/router.ts")).addRouter,
  serve: async () => (await import("./hosts/serve.ts")).addServe,
  pair: async () => (await import("./commands/pair.ts")).addPair,
  mqtt: async () => (await import("./commands/mqtt.ts")).addMqtt,
  dlna: async () => (await import("./commands/dlna.ts")).addDlna,
  "backup restore": async () => (await import("./commands/backup.ts")).addBackup,
  completion: async () => (await import("./commands/completion.ts")).addCompletion,
};

/** Without a name, or for an unknown one, it loads them all: the help lists them, and an error suggests one. */
export function loadCommands(name?: string): Promise<AddCommands[]> {
  const files = Object.entries(FILES);
  const named = files.filter(([names]) => names.split(" ").some((each) => each === name));
  const wanted = named.length > 0 ? named : files;
  return Promise.all(wanted.map(([, load]) => load()));
}
