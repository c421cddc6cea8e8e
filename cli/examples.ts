import type { Command } from "commander";
import { wordsOf } from "./options.ts";
import { indented } from "./terminal.ts";

const OVEN = '"Kitchen Oven"';
const SPEAKER = '"Living Room Speaker"';
const ZONE_LEAD = '"Study AllPlay"';
const ZONE_FOLLOWER = '"Patio AllPlay"';
const PLUG = '"New Smart Plug"';
const LAMP = '"Reading Lamp" /org/allseen/LSF/Lamp';
const LAMP_STATE = `${LAMP} org.allseen.LSF.LampState`;

/** For each command, what follows its name. The devices are those of `joynery simulate`. */
const EXAMPLES: Record<string, readonly string[]> = {
  discover: ["", "--count 2 --json", "--implements 'org.alljoyn.Stream*' --watch"],
  doctor: ["", "--interface eth0"],
  "address list": [""],
  "address add": ["192.168.1.20"],
  "address remove": ["192.168.1.20"],
  "devices list": [""],
  "devices remember-passcode": [OVEN],
  "devices forget-passcode": [OVEN],
  "devices forget": [`${OVEN} --yes`],
  about: [OVEN, `${OVEN} --language de --icon oven.svg`],
  state: ["", OVEN, '"Reading Lamp" --watch --json'],
  control: [
    '"Reading Lamp" power=on brightness=40 color=ff8800',
    `${OVEN} programme=Grill temperature=200 start`,
  ],
  "scene list": [""],
  "scene save": [
    `Evening "Reading Lamp" ${SPEAKER}`,
    `Baking "Reading Lamp" ${OVEN} --pick "Kitchen Oven:programme,temperature"`,
  ],
  "scene run": ["Evening", '"All lights off"'],
  "scene lights-off": [""],
  "scene rename": ['Evening "Late evening"'],
  "scene delete": ["Evening"],
  "profile list": [""],
  "profile show": ['"Acme W-100"'],
  "profile check": ["washer.yaml"],
  "profile import": ["washer.yaml", "washer.yaml --yes"],
  "profile export": ['"Acme W-100" --file washer.yaml'],
  "profile remove": ['"Acme W-100"'],
  "config get": [OVEN, `${OVEN} --language de`],
  "config set": [`${OVEN} WelcomeMessage=Hello`, `${OVEN} ChildLock=true 'FavouritePrograms=["Pie"]'`],
  "config reset": [`${OVEN} WelcomeMessage ChildLock`],
  "config passcode": [`${OVEN} --remember`],
  "config restart": [OVEN],
  "config factory-reset": [`${OVEN} --no-wait`],
  "config export": [`${OVEN} --file oven.json`],
  "config import": [`${OVEN} --file oven.json --dry-run`, `${OVEN} --file oven.json --yes`],
  "onboard new": ["", "--setup-network AJ_Plug --ssid Home --name Pump"],
  "onboard scan": [PLUG],
  "onboard status": [PLUG],
  "onboard join": [`${PLUG} --ssid Home`, `${PLUG} --ssid Attic --auth WPA2_CCMP`],
  "onboard offboard": [PLUG],
  "panel show": [OVEN, `${OVEN} --language de`],
  "panel set": [`${OVEN} temperature 200`, `${OVEN} light true`],
  "panel run": [`${OVEN} start`, '"Air Conditioner" filter --button 1'],
  "panel record": [
    '"Air Conditioner" schedule add title=Lunch at=12:30:00',
    '"Air Conditioner" schedule view 1',
  ],
  "panel check": ["oven.xml"],
  notifications: ["", "--count 1 --dismiss --timeout 60"],
  "history search": ["", "door --kind alert", `--device ${OVEN} --limit 10 --json`],
  "history number": [OVEN, `${OVEN} temperature --last week`],
  "history clear": [OVEN, "--yes"],
  notify: ['"Dinner is ready"', '"The cellar is wet" --type warning --wait'],
  play: [
    `song.wav --to ${SPEAKER}`,
    `song.wav --to ${SPEAKER} --to "Bedroom Speaker" --codec alac`,
    `Music/Jazz --to ${SPEAKER} --shuffle --detach`,
    `doorbell.mp3 --to ${SPEAKER} --announce`,
    `--raw 44100:16:2 /tmp/mpd.fifo --to ${SPEAKER}`,
    `--capture --to ${SPEAKER}`,
  ],
  pause: ["", SPEAKER],
  resume: ["", SPEAKER],
  stop: ["", SPEAKER],
  next: ["", SPEAKER],
  previous: ["", SPEAKER],
  status: ["", `${SPEAKER} --json`],
  shuffle: ["on", `off ${SPEAKER}`],
  repeat: ["all", `off ${SPEAKER}`],
  sleep: ['30 "Bedroom Speaker"', "track"],
  "room join": [`"Bedroom Speaker" ${SPEAKER}`],
  "room leave": ['"Bedroom Speaker"'],
  "room move": [`${SPEAKER} "Bedroom Speaker"`],
  "radio list": [""],
  "radio add": ["https://radio.example/jazz.pls Jazz"],
  "radio remove": ["Jazz"],
  "radio play": [`Jazz --to ${SPEAKER} --detach`],
  "music list": [""],
  "music add": ["Music"],
  "music remove": ["Music"],
  "music search": ["blue train", "bjork --limit 10 --json"],
  "music albums": [""],
  "music playlists": [""],
  "music problems": [""],
  "music rescan": ["", "--forget-unavailable"],
  volume: [SPEAKER, `${SPEAKER} 30 --unmute`, `${SPEAKER} +5`, `${SPEAKER} --by -5`],
  "home list": [""],
  "home add": ["Kitchen"],
  "home rename": ['Kitchen "Kitchen and pantry"'],
  "home move": ["Kitchen", "Kitchen Bedroom"],
  "home delete": ["Kitchen"],
  "home put": [`Kitchen ${OVEN} "Washing Machine"`],
  "home take-out": [OVEN],
  "home favourite": ['"Reading Lamp"'],
  "home unfavourite": ['"Reading Lamp"'],
  "group list": [""],
  "group save": [`Everywhere ${SPEAKER} "Bedroom Speaker"`],
  "group delete": ["Everywhere"],
  "zone list": [""],
  "zone show": [ZONE_LEAD],
  "zone add": [`${ZONE_LEAD} ${ZONE_FOLLOWER}`],
  "zone remove": [`${ZONE_LEAD} ${ZONE_FOLLOWER}`],
  "zone dissolve": [ZONE_LEAD],
  sink: ["--name Study", "--name Recorder --record heard.wav"],
  outputs: [""],
  inputs: [""],
  report: [`${OVEN} --file report.json`],
  introspect: [OVEN, `${OVEN} /About`, `${OVEN} --types`],
  call: [`${OVEN} /About org.alljoyn.About.GetAboutData de`],
  get: [`${LAMP_STATE}.OnOff`, LAMP_STATE],
  set: [`${LAMP_STATE}.OnOff false`],
  monitor: ['"Reading Lamp"', `${LAMP_STATE}.OnOff --count 1`],
  traffic: ["", "--timeout 20 --capture search.pcapng --archive report.zip"],
  simulate: ["--interface lo", 'oven --name "Second Oven"', "oven.xml"],
  router: ["", "--config-file router.conf --check"],
  serve: [
    "--demo",
    "--port 8080",
    "--host",
    "--host --cert cert.pem --key key.pem",
    "--mqtt mqtt://joynery@homeassistant.local --dlna",
  ],
  "pair link": ["", '--name "Kitchen tablet"'],
  "pair list": [""],
  "pair revoke": ['"Kitchen tablet"'],
  "mqtt status": [""],
  "mqtt on": ["homeassistant.local --user joynery --ask-password", "mqtts://10.0.0.2 --ca authority.pem"],
  "mqtt off": [""],
  "mqtt expose": ['"Reading Lamp"', `${OVEN} start`, "--others"],
  "mqtt hide": ['"Reading Lamp"', `${OVEN} start`, "--others"],
  "mqtt buttons": [OVEN],
  "dlna status": [""],
  "dlna on": ["", "--port 9961"],
  "dlna off": [""],
  "dlna offer": [SPEAKER, "--others"],
  "dlna hide": [SPEAKER, "--others"],
  backup: ["house.joynery", "house.joynery --secrets --encrypt"],
  restore: ["house.joynery --dry-run", "house.joynery"],
  completion: ["bash"],
};

const FIRST_STEPS = [
  "discover",
  `config set ${OVEN} DeviceName=Oven`,
  "onboard --setup-network AJ_Plug --ssid Home",
  `panel set ${OVEN} temperature 200`,
  `play song.wav --to ${SPEAKER}`,
];

/** A command that has others under it shows the first example of each. */
function examplesOf(command: Command): string[] {
  if (!command.parent) return FIRST_STEPS;
  if (command.commands.length > 0) return command.commands.flatMap((each) => examplesOf(each).slice(0, 1));
  const name = wordsOf(command).join(" ");
  return (EXAMPLES[name] ?? []).map((rest) => `${name} ${rest}`.trimEnd());
}

export function addExamples(command: Command): void {
  const lines = examplesOf(command).map((example) => `joynery ${example}`);
  command.addHelpText("after", ["", "Examples:", ...indented(lines)].join("\n"));
  command.commands.forEach(addExamples);
}
