// The unit that the package ships, as systemd's own tools judge it.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect } from "vitest";
import { isRoot } from "../core/testing/system.ts";
import { commandRunBy } from "./support/commands.ts";
import { test } from "./support/fixtures.ts";
import { isInstalled } from "./support/processes.ts";

const UNIT = resolve("systemd/joynery.service");
/** In tenths, on a scale from 0 to 10. A unit without hardening gets 9.6. */
const MAX_EXPOSURE = 18;

const setting = (name) => new RegExp(`^${name}=(.*)`, "m").exec(readFileSync(UNIT, "utf8"))?.[1];

test("it runs a command that exists, and keeps the token out of the journal", () => {
  expect(commandRunBy(/joynery .*(?= \$OPTIONS)/.exec(setting("ExecStart"))[0])).toBe("joynery serve");
  expect([setting("StandardOutput"), setting("UMask")]).toEqual(["truncate:/run/joynery.url", "0077"]);
});

describe.runIf(isInstalled("systemd-analyze"))("systemd", () => {
  test("finds no fault in it", async ({ sandbox }) => {
    const { status, stderr } = await sandbox.run(["systemd-analyze", "verify", UNIT]);
    // A setting that it does not know is only a warning. This computer's other units may earn some too.
    expect([status, stderr.split("\n").filter((line) => line.includes("joynery"))]).toEqual([0, []]);
  });

  test("finds none in the maker's example either", async ({ sandbox }) => {
    const unit = join(sandbox.folder(), "garden-pump.service");
    writeFileSync(unit, /```ini\n([^]*?)```/.exec(readFileSync("docs/maker/devices.md", "utf8"))[1]);
    const { status, stderr } = await sandbox.run(["systemd-analyze", "verify", unit]);
    expect([status, stderr.split("\n").filter((line) => line.includes("garden-pump"))]).toEqual([0, []]);
  });

  test("rates it as well confined", async ({ sandbox }) => {
    const flags = ["--offline=true", `--threshold=${MAX_EXPOSURE}`];
    const { status, stdout } = await sandbox.run(["systemd-analyze", "security", ...flags, UNIT]);
    expect(stdout).toContain("Overall exposure level for joynery.service");
    expect(status, stdout).toBe(0);
  });

  test.runIf(isRoot)("makes its user, at home where it may write", async ({ sandbox }) => {
    const root = sandbox.folder();
    mkdirSync(join(root, "etc"));
    await sandbox.run(["systemd-sysusers", `--root=${root}`, resolve("systemd/joynery.conf")]);
    const [name, , , , , home] = readFileSync(join(root, "etc/passwd"), "utf8").split(":");
    expect([name, home]).toEqual([setting("User"), `/var/lib/${setting("StateDirectory")}`]);
  });
});
