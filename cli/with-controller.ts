import type { Command } from "commander";
import { wifiFor } from "../core/app/wifi-choice.ts";
import { hasCode, JoyneryError, LOCKED, messageOf } from "../core/base/errors.ts";
import { Controller, type ControllerOptions } from "../core/controller/controller.ts";
import { deviceName } from "../core/controller/device.ts";
import type { RememberOption } from "../core/controller/trust/authentication.ts";
import { LOOPBACK } from "../core/net/adapter-watcher.ts";
import { SILENT } from "../core/router/settings.ts";
import { answerInEnvironment, askFor, withAdvice, type Answer } from "./challenges.ts";
import { requireInterfaces } from "./interfaces.ts";
import { settingsOf, type Settings } from "./options.ts";
import { canPrompt } from "./prompts.ts";
import { clearProgress, note, showProgress } from "./terminal.ts";

/** A device without a router of its own first collects offers for five seconds. */
export const DEFAULT_FIND_MS = 15_000;
const PASSCODE_TRIES = 3;

export interface Context {
  controller: Controller;
  settings: Settings;
}

export interface DeviceContext extends Context {
  id: string;
  name: string;
}

export async function withController(
  command: Command,
  work: (context: Context) => Promise<void>,
): Promise<void> {
  const settings = settingsOf(command);
  requireInterfaces(settings);
  await run(settings, { wifi: wifiFor(settings.interfaces), searchesAllNames: false }, work);
}

/** For commands about what is stored. They hear no device, and need no network. */
export function withStoredDevices(
  command: Command,
  work: (context: Context) => Promise<void>,
): Promise<void> {
  return run(
    settingsOf(command),
    { externalRouter: undefined, settings: SILENT, interfaces: [LOOPBACK], searches: false },
    work,
  );
}

async function run(
  settings: Settings,
  options: ControllerOptions,
  work: (context: Context) => Promise<void>,
): Promise<void> {
  const controller = await Controller.start({ ...settings, ...options, warn: note, remembersDevices: true });
  try {
    await work({ controller, settings });
  } finally {
    clearProgress();
    await controller.close();
  }
}

/** It stays until the command prints or asks something. */
const showAsking = (name: string): void => showProgress(`Asking ${name}…`);

export async function findDevice(
  context: Context,
  query: string,
  how: "find" | "findInspectable" = "find",
): Promise<DeviceContext> {
  showProgress(`Looking for ${query}…`);
  const device = await context.controller[how](query, context.settings.timeoutMs ?? DEFAULT_FIND_MS);
  const name = deviceName(device);
  showAsking(name);
  return { ...context, id: device.id, name };
}

export function withDevice(
  command: Command,
  query: string,
  work: (context: DeviceContext) => Promise<void>,
): Promise<void> {
  return withController(command, async (context) => work(await findDevice(context, query)));
}

/**
 * Runs a step that may meet something secure, and authenticates only then. A stored key will do, unless a passcode
 * is given. One that is to be remembered is proved first.
 */
export async function unlocked<T>(
  { controller, id, name }: DeviceContext,
  step: () => Promise<T>,
  { remember }: RememberOption = {},
): Promise<T> {
  const given = answerInEnvironment();
  let answer: Answer = { passcode: given.passcode, user: given.user };
  for (let tries = 0; ; tries++) {
    showAsking(name);
    try {
      const { passcode, user, fingerprint } = answer;
      if (fingerprint) await controller.authentication.trustCertificate(id, fingerprint);
      else if (passcode && remember) await controller.authentication.unlock(id, passcode, { remember, user });
      else if (passcode) controller.authentication.offerPasscode(id, passcode, { user });
      else if (remember) throw new JoyneryError("passcode-required", `${name} needs its passcode.`);
      return await step();
    } catch (error) {
      if (!hasCode(error, ...LOCKED)) throw error;
      const challenge = controller.describe(controller.devices.get(id)).passcode?.challenge;
      const isCertificate = error.code === "untrusted-certificate";
      if (isCertificate && given.fingerprint && !answer.fingerprint) {
        answer = { fingerprint: given.fingerprint };
        continue;
      }
      const mayAsk = canPrompt() && !(isCertificate ? given.fingerprint : given.passcode);
      if (!mayAsk || tries >= PASSCODE_TRIES) throw withAdvice(error, challenge);
      if (tries > 0) note(messageOf(error));
      answer = await askFor(name, challenge);
    }
  }
}
