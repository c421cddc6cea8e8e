// How a command reaches devices: through the app or `serve` on its data folder, or else a controller of its own.
import type { Command } from "commander";
import type { Api } from "../core/api/client.ts";
import type { ConnectionStatus } from "../core/api/connection.ts";
import type { ClientOptions } from "../core/api/open-controller.ts";
import { hasCode, JoyneryError, LOCKED, messageOf } from "../core/base/errors.ts";
import { answerInEnvironment, askFor, withAdvice, type Answer } from "./challenges.ts";
import { openChosenHost, type HostChoice } from "./choose-host.ts";
import { settingsOf, type Settings } from "./options.ts";
import { cancelPrompts, canPrompt } from "./prompts.ts";
import { clearProgress, note, showProgress } from "./terminal.ts";

/** A device without a router of its own first collects offers for five seconds. */
export const DEFAULT_FIND_MS = 15_000;
const PASSCODE_TRIES = 3;
const HOST_ENDED = "The Joynery app or serve that this command was using has ended.";
const LOG_IS_ELSEWHERE =
  "The running Joynery does this work, so JOYNERY_LOG shows none of it. Add --alone to see it.";

export interface Context {
  api: Api;
  settings: Settings;
}

export interface DeviceContext extends Context {
  id: string;
  name: string;
}

export interface ApiOptions extends HostChoice {
  /** Never uses the app or `serve`. */
  readonly alone?: boolean;
  /**
   * For a command that only watches. When the app or `serve` ends, its subscriptions resume on the next one, or
   * alone. Any other command fails then.
   */
  readonly carriesOn?: boolean;
  /** Warns of an interface that is down, and does not fail. */
  readonly waitsForInterfaces?: boolean;
  /** The command fails with this message if it cannot use the app or `serve`. */
  readonly needsApp?: string;
  /** For a controller in this process. */
  readonly own?: ClientOptions["own"];
}

export interface FindOptions {
  /** Also takes a name that is advertised without About, which only the inspector can use. */
  readonly anyName?: boolean;
}

type Work<Given> = (context: Given) => Promise<void>;

export function withApi(command: Command, work: Work<Context>, options: ApiOptions = {}): Promise<void> {
  const settings = settingsOf(command);
  const alone = options.alone || settings.externalRouter !== undefined;
  return run(settings, work, { ...options, alone }, async () => {
    if (options.needsApp) throw new JoyneryError("unreachable", options.needsApp);
    const { requireInterfaces, warnAboutInterfaces } = await import("./interfaces.ts");
    if (options.waitsForInterfaces) warnAboutInterfaces(settings);
    else requireInterfaces(settings);
  });
}

/** For commands about what is stored. Alone, they hear no device and need no network. */
export function withStoredData(
  command: Command,
  work: Work<Context>,
  choice: HostChoice = {},
): Promise<void> {
  const own = { isOffline: true, externalRouter: undefined };
  return run(settingsOf(command), work, { ...choice, ignoresInterfaces: true, own });
}

async function run(
  settings: Settings,
  work: Work<Context>,
  options: ApiOptions,
  beforeStart?: () => Promise<void>,
): Promise<void> {
  const { interfaces, dataDir, externalRouter, timeoutMs } = settings;
  const { carriesOn = false } = options;
  let isLost = false;
  let isAlone = false;

  function onStatus(status: ConnectionStatus): void {
    if (status === "connected" && isLost) note("Carrying on.");
    if (status === "connected") isLost = false;
    if (status !== "lost" || isAlone) return;
    isLost = true;
    if (carriesOn) note(`${HOST_ENDED} Waiting a few seconds for it.`);
    else cancelPrompts();
  }

  const api = await openChosenHost(
    {
      interfaces,
      dataDir,
      timeoutMs,
      alone: options.alone || settings.alone,
      reconnects: carriesOn,
      own: { externalRouter, timeoutMs, ...options.own },
      onWarning: note,
      onStatus,
      beforeStart() {
        isAlone = true;
        return beforeStart?.();
      },
    },
    options,
  );
  if (process.env.JOYNERY_LOG && !isAlone) note(LOG_IS_ELSEWHERE);
  try {
    await work({ api, settings });
  } catch (error) {
    if (!isLost || !hasCode(error, "disconnected", "cancelled")) throw error;
    throw new JoyneryError("disconnected", `${HOST_ENDED} What was asked may or may not have been done.`);
  } finally {
    clearProgress();
    await api.close();
  }
}

/** It stays until the command prints or asks something. */
const showAsking = (name: string): void => showProgress(`Asking ${name}…`);

export async function findDevice(
  context: Context,
  query: string,
  { anyName }: FindOptions = {},
): Promise<DeviceContext> {
  showProgress(`Looking for ${query}…`);
  const timeoutMs = context.settings.timeoutMs ?? DEFAULT_FIND_MS;
  const { id, name } = await context.api.devices.find({ query, timeoutMs, anyName });
  showAsking(name);
  return { ...context, id, name };
}

export function withDevice(
  command: Command,
  query: string,
  work: Work<DeviceContext>,
  options: FindOptions & ApiOptions = {},
): Promise<void> {
  const findAndWork: Work<Context> = async (context) => work(await findDevice(context, query, options));
  return withApi(command, findAndWork, { devices: [query], ...options });
}

/**
 * Runs a step that may meet something secure, and authenticates only then. A stored key will do, unless a passcode
 * is given. One that is to be remembered is proved first.
 */
export async function unlocked<T>(
  context: DeviceContext,
  step: () => Promise<T>,
  { remember }: { remember?: boolean } = {},
): Promise<T> {
  const { api, id, name } = context;
  const given = answerInEnvironment();
  let answer: Answer = { passcode: given.passcode, user: given.user };
  for (let tries = 0; ; tries++) {
    showAsking(name);
    const offer = new AbortController();
    try {
      await present(context, answer, remember, offer.signal);
      // After a step that succeeds, the offer stands for the rest of the command.
      return await step();
    } catch (error) {
      if (!hasCode(error, ...LOCKED)) throw error;
      offer.abort();
      const { passcode } = await api.devices.get({ id });
      const isCertificate = error.code === "untrusted-certificate";
      if (isCertificate && given.fingerprint && !answer.fingerprint) {
        answer = { fingerprint: given.fingerprint };
        continue;
      }
      const mayAsk = canPrompt() && !(isCertificate ? given.fingerprint : given.passcode);
      if (!mayAsk || tries >= PASSCODE_TRIES) throw withAdvice(error, passcode?.challenge);
      if (tries > 0) note(messageOf(error));
      answer = await askFor(name, passcode?.challenge);
    }
  }
}

async function present(
  { api, id, name }: DeviceContext,
  { passcode, user, fingerprint }: Answer,
  remember: boolean | undefined,
  signal: AbortSignal,
): Promise<void> {
  if (fingerprint) {
    await api.security.trustCertificate({ id, fingerprint });
  } else if (passcode && remember) {
    await api.security.unlock({ id, passcode, user, remember });
  } else if (passcode) {
    // It lasts until it is withdrawn. Requests are handled in order, so it stands before the next one.
    api.security.offerPasscode({ id, passcode, user }, { signal }).catch(() => {});
  } else if (remember) {
    throw new JoyneryError("passcode-required", `${name} needs its passcode.`);
  }
}
