// The file that starts the desktop app at login on Linux, as the desktop's own tools read it.
import { appendFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, vi } from "vitest";
import { AutostartFile } from "../electron/autostart.ts";
import { test } from "./support/fixtures.ts";
import { isInstalled } from "./support/processes.ts";

describe.runIf(isInstalled("desktop-file-validate") && isInstalled("gio"))("GLib", () => {
  test.for(["Joynery-1.AppImage", `My "Apps" $HOME's \\ é.AppImage`, "100%u"])(
    "starts %s with exactly its arguments",
    async (name, { sandbox }) => {
      const folder = sandbox.folder();
      const [program, heard] = [join(folder, name), join(folder, "heard")];
      writeFileSync(program, `#!/bin/sh\nprintf '%s\\0' "$@" > ${heard}\n`, { mode: 0o755 });
      const args = ["--data-dir=/My House/`a` \"b\" $c \\d 'e' %f;&<>~#*?()|\n\tü", "--at-login", "50%"];
      const path = join(folder, "autostart/joynery.desktop");
      await new AutostartFile(path, [program, ...args]).set(true);

      expect(await sandbox.run(["desktop-file-validate", path])).toEqual({
        status: 0,
        stdout: "",
        stderr: "",
      });
      expect(await sandbox.run(["gio", "launch", path])).toMatchObject({ status: 0 });
      await vi.waitFor(() => expect(readFileSync(heard, "utf8").split("\0")).toEqual([...args, ""]), 10_000);
    },
  );
});

test("an entry follows a program that has moved, unless it was switched off", async ({ sandbox }) => {
  const path = join(sandbox.folder(), "joynery.desktop");
  const at = (program) => new AutostartFile(path, [program]);
  await at("/first").followProgram();
  expect(existsSync(path)).toBe(false);

  await at("/first").set(true);
  await at("/second").followProgram();
  expect(readFileSync(path, "utf8")).toContain("\nExec=/second\n");

  appendFileSync(path, "Hidden=true\n");
  await at("/third").followProgram();
  expect(await at("/third").isOn()).toBe(false);
  await at("/third").set(true);
  expect(await at("/third").isOn()).toBe(true);
  await at("/third").set(false);
  expect(existsSync(path)).toBe(false);
});
