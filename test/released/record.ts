// Writes `recorded/` from FOLDER, a built copy of the first release (commit ab301ba). Never give it a later build, or
// the tests would compare that build with itself. In a network namespace whose only interface is `lo`, run:
//   JOYNERY_TEST_NAMESPACE=1 node --import tsx test/released/record.ts FOLDER
import { once } from "node:events";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { WebSocket } from "ws";
import { hasLan } from "../support/lan.ts";
import { Sandbox } from "../support/processes.ts";
import { exportsOf } from "./exports.ts";
import { LOCK, startKnownDevices } from "./known-devices.ts";
import { ON_THE_HOUSE, ON_THE_NEW_HOUSE, PLAYING, WITHOUT_DEVICES } from "./scenarios.ts";
import { Transcript } from "./transcript.ts";

const release = resolve(process.argv[2]);
const program = join(release, "dist/joynery.mjs");
const recorded = (name: string) => fileURLToPath(new URL(`recorded/${name}`, import.meta.url));

async function recordCommands(sandbox: Sandbox) {
  const results = {};
  async function record(scenarios) {
    for (const [name, scenario] of Object.entries(scenarios)) {
      const transcript = new Transcript(sandbox, program);
      await scenario(transcript);
      results[name] = transcript.entries;
    }
  }
  await record(WITHOUT_DEVICES);
  await new Transcript(sandbox, program).start("simulate");
  await record(ON_THE_NEW_HOUSE);
  await record(ON_THE_HOUSE);
  await record(PLAYING);
  // One line for each command keeps the file short.
  const lines = (entries) => entries.map((entry) => `    ${JSON.stringify(entry)}`).join(",\n");
  const blocks = Object.entries(results).map(([name, entries]) => `  "${name}": [\n${lines(entries)}\n  ]`);
  writeFileSync(recorded("commands.json"), `{\n${blocks.join(",\n")}\n}\n`);
}

async function recordDataFolder(sandbox: Sandbox) {
  const t = new Transcript(sandbox, program);
  async function run(line: string, env = {}) {
    const { status } = await t.run(line, { env });
    if (status !== 0) throw new Error(t.log);
  }
  const lockKeys = recorded("lock-keys.json");
  rmSync(lockKeys, { force: true });
  await startKnownDevices(sandbox, release, { lockKeys, lockPasscode: "only once" });
  await t.start("simulate speaker");
  await t.start('simulate speaker --name "Bedroom Speaker"');
  await t.start("simulate oven");
  await t.start("simulate lamp");

  await run("discover --count 8");
  await run(`get ${LOCK}`, { JOYNERY_PASSCODE: "only once" });
  await run('devices remember-passcode "Porch Light"', { JOYNERY_PASSCODE: "314159" });
  await run('config set "Kitchen Oven" WelcomeMessage=Hello ChildLock=true', { JOYNERY_PASSCODE: "000000" });
  await run('config export "Kitchen Oven" --file oven.json');
  writeFileSync(recorded("oven-settings.json"), t.read("oven.json"));
  await run('group save Everywhere "Living Room Speaker" "Bedroom Speaker"');
  await run("address add 127.0.0.1");
  await recordAppChoices(t);

  rmSync(recorded("data"), { recursive: true, force: true });
  cpSync(sandbox.dataDir, recorded("data"), { recursive: true });
}

/** Only the app writes pins, the adapters and the mode, so this acts as its page did in that release. */
async function recordAppChoices(t: Transcript) {
  async function withPage(env, work) {
    const server = await t.start("serve", { env });
    const url = new URL(JSON.parse(server.output()).url);
    const socket = new WebSocket(`ws://${url.host}/bridge${url.search}`);
    await once(socket, "open");
    const messages = [];
    socket.on("message", (data) => messages.push(JSON.parse(data.toString())));
    async function next(isWanted) {
      while (!messages.some(isWanted)) await once(socket, "message");
      return messages.find(isWanted);
    }
    async function ask(name, args) {
      const id = messages.length;
      socket.send(JSON.stringify({ id, name, args }));
      const { outcome } = await next((message) => message.id === id);
      if (!outcome.ok) throw new Error(outcome.error.message);
    }
    await work(ask, next);
    await server.interrupt();
  }

  await withPage({}, async (ask, next) => {
    await ask("catchUp", { languages: ["en"] });
    const lampIn = ({ event }) =>
      (event?.devices ?? []).find(({ name, online }) => name === "Reading Lamp" && online);
    const { id } = lampIn(await next(lampIn));
    const address = {
      path: "/org/allseen/LSF/Lamp",
      interface: "org.allseen.LSF.LampDetails",
      kind: "property",
      name: "Wattage",
    };
    await ask("pinMember", { id, address, isPinned: true });
  });
  await withPage({ JOYNERY_INTERFACE: "" }, async (ask) => {
    await ask("chooseAdapters", { names: [] });
    await ask("chooseMode", { mode: "demo" });
  });
}

function recordDeclarations() {
  cpSync(join(release, "api/command-line.txt"), recorded("command-line.txt"));
  writeFileSync(recorded("exports.txt"), `${exportsOf(join(release, "dist/types")).join("\n")}\n`);
  const pages = ["library", "library-devices", "security", "transports"];
  const text = pages.map((page) => readFileSync(join(release, `docs/${page}.md`), "utf8")).join("");
  writeFileSync(recorded("examples.md"), `${text.match(/```ts\n[^]*?```/g).join("\n\n")}\n`);
}

if (!hasLan) throw new Error("Recording chooses adapters, and so needs a network namespace of its own.");
for (const record of [recordDeclarations, recordDataFolder, recordCommands]) {
  const sandbox = new Sandbox();
  try {
    await record(sandbox);
  } finally {
    await sandbox.dispose();
  }
}
