// The package for computers with no screen: installed with apt on this processor, and run under qemu for ARM.
import { execFileSync } from "node:child_process";
import { lstatSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { connect } from "../core/index.ts";
import { noise, wavFile } from "../core/testing/audio.ts";
import { Browser } from "./support/browser.ts";
import { cableIn } from "./support/cable.ts";
import { test } from "./support/fixtures.ts";
import { builtPackage, canInstall, DEBIAN_ARCH, ScratchSystem } from "./support/packages.ts";
import { isInstalled, JOYNERY } from "./support/processes.ts";

const DEB = builtPackage(new RegExp(`^joynery-service_.*_${DEBIAN_ARCH}\\.deb$`));
const ARM_ROOT = builtPackage(/^arm64-root$/);
const WANTED_AT_BOOT = "/etc/systemd/system/multi-user.target.wants/joynery.service";
const LOCAL_ROUTER = "unix:abstract=alljoyn";
const HOME = "/var/lib/joynery";

/** Node.js may have come from anywhere, so an empty package tells apt of the one that runs the tests. */
async function provideNode(system, sandbox) {
  const folder = sandbox.folder();
  const fields = `Package: test-node\nVersion: 1\nArchitecture: all\nMaintainer: Joynery\nDescription: Node.js\n`;
  await system.run("mkdir", "-m", "755", join(folder, "DEBIAN"));
  writeFileSync(join(folder, "DEBIAN/control"), `${fields}Provides: nodejs (= ${process.versions.node})\n`);
  await system.run("dpkg-deb", "--build", folder, "/run/node.deb");
  await system.run("dpkg", "--install", "/run/node.deb");
  await system.run("install", process.execPath, "/usr/local/bin/node");
}

test.runIf(DEB && canInstall && isInstalled("systemd-analyze"))(
  "apt installs the service, updates it as the owner left it, and removes all but its data",
  async ({ sandbox }) => {
    const system = await ScratchSystem.start(sandbox);
    const exists = (path) => lstatSync(system.path(path), { throwIfNoEntry: false }) !== undefined;
    await provideNode(system, sandbox);
    await system.apt("install", DEB);
    expect(exists(WANTED_AT_BOOT)).toBe(true);
    await system.run("systemd-analyze", "verify", "joynery.service");

    // What systemd would do for the unit.
    await system.run("install", "-d", "-o", "joynery", "-m", "700", HOME);
    const asService = (...args) =>
      system.commandAs("joynery", "env", "-i", `HOME=${HOME}`, "PATH=/usr/local/bin:/usr/bin", ...args);
    const joynery = (...args) => sandbox.run(asService("joynery", "--interface", "lo", ...args));
    const serve = sandbox.start(asService("joynery", "serve", "--interface", "lo", "--host"));
    await serve.printed(/http\S+/);
    sandbox.start([...JOYNERY, "simulate", "lamp", "--name", "Desk Lamp"]);
    expect(await joynery("scene", "save", "Evening", "Desk Lamp")).toMatchObject({ status: 0 });
    const phone = await Browser.pair((await joynery("pair")).stdout.trim());
    expect((await phone.request("/")).body).toContain("<title>Joynery</title>");
    expect(await serve.stop("SIGTERM")).toBe(0);

    await system.run("systemctl", "--root=/", "disable", "joynery");
    await system.apt("reinstall", DEB);
    expect(exists(WANTED_AT_BOOT), "it stays turned off").toBe(false);
    await system.run("systemctl", "--root=/", "enable", "joynery");

    const files = await system.filesOf("joynery-service");
    expect(files).toContain("/usr/bin/joynery");
    await system.apt("purge", "joynery-service");
    expect([...files, WANTED_AT_BOOT, "/usr/lib/joynery"].filter(exists)).toEqual([]);
    await system.apt("install", DEB);
    expect((await joynery("scene", "list")).stdout).toContain("Evening");
  },
);

describe.runIf(ARM_ROOT && isInstalled("qemu-aarch64-static"))("on ARM, with Debian's Node.js", () => {
  const onArm = (...args) => [
    ...["qemu-aarch64-static", "-L", ARM_ROOT],
    ...["usr/bin/node", "usr/bin/joynery"].map((path) => join(ARM_ROOT, path)),
    ...args,
  ];

  test.runIf(isInstalled("ffmpeg"))("it decodes FLAC, and streams it bit for bit", async ({ sandbox }) => {
    const [wav, flac, recorded] = ["in.wav", "in.flac", "out.wav"].map((name) =>
      join(sandbox.folder(), name),
    );
    const pcm = noise(1);
    writeFileSync(wav, wavFile(pcm));
    execFileSync("ffmpeg", ["-v", "error", "-i", wav, flac]);
    // qemu cannot choose an interface for multicast, so a router outside it does the searching.
    await sandbox.start([...JOYNERY, "router"]).printed(/Ctrl-C/);
    const sink = sandbox.start([...JOYNERY, "sink", "--name", "Shelf", "--record", recorded]);
    await sink.printed(/Ctrl-C/);

    const played = await sandbox.run(
      onArm("play", flac, "--to", "Shelf", "--timeout", "30", "--router", LOCAL_ROUTER),
    );
    expect(played.status, played.stderr).toBe(0);
    await sink.stop("SIGTERM");
    const heard = readFileSync(recorded).subarray(44);
    expect([heard.length, heard.equals(pcm)], played.stderr).toEqual([pcm.length, true]);
  });

  test.runIf(isInstalled("socat"))("its router joins a serial line to a Unix socket", async ({ sandbox }) => {
    const { near, far, plug } = cableIn(sandbox);
    await plug();
    const line = (end) => `type=uart,dev=${end},baud=115200`;
    const listen = ["--listen", "unix", "abstract=alljoyn", "--listen", "slap", line(near)];
    await sandbox.start(onArm("router", "--custom", ...listen)).printed(/Ctrl-C/, 60_000);

    const overLine = await connect({ router: `slap:${line(far)}` });
    const local = await connect({ router: LOCAL_ROUTER });
    sandbox.defer(() => [overLine, local].forEach((bus) => bus.close()));
    await overLine.requestName("org.example.Sensor");
    expect(await local.ownerOf("org.example.Sensor")).toBe(overLine.uniqueName);
  });

  test("its sound binding lists ALSA's outputs", async ({ sandbox }) => {
    const home = sandbox.folder();
    writeFileSync(join(home, ".asoundrc"), "pcm.nowhere { type null; hint.show on }\n");
    const { stdout, stderr } = await sandbox.run(onArm("outputs"), { env: { HOME: home } });
    expect(stdout, stderr).toContain("nowhere");
  });
});
