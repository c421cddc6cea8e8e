import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";

const TIMEOUT_MS = 10_000;
const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/i;

let known: string | undefined;

/** What tells this computer from others, or nothing if the system does not say. It must be hashed before it is shown. */
export function machineId(): string {
  known ??= readMachineId();
  return known;
}

function readMachineId(): string {
  switch (process.platform) {
    case "darwin":
      return uuidFrom("/usr/sbin/ioreg", ["-rd1", "-c", "IOPlatformExpertDevice"]);
    case "win32": {
      const reg = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "reg.exe");
      return uuidFrom(reg, ["query", "HKLM\\SOFTWARE\\Microsoft\\Cryptography", "/v", "MachineGuid"]);
    }
    default:
      // A cloned memory card has the same machine id, but a Raspberry Pi has a serial number of its own.
      return textOf("/etc/machine-id") + textOf("/sys/firmware/devicetree/base/serial-number");
  }
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    return "";
  }
}

function uuidFrom(program: string, args: string[]): string {
  try {
    const output = execFileSync(program, args, { timeout: TIMEOUT_MS, windowsHide: true, stdio: "pipe" });
    return UUID.exec(output.toString())?.[0] ?? "";
  } catch {
    return "";
  }
}
