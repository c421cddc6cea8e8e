// The `busconfig` format of alljoyn-daemon.
import type { Warn } from "../../base/log.ts";
import { isWellKnownName } from "../../wire/names.ts";
import { EMBEDDED_SETTINGS, type RouterSettings } from "../settings.ts";
import { Accounts } from "./accounts.ts";
import { configError, Entry, located } from "./entry.ts";
import { ConfigFiles } from "./files.ts";
import { readLimits } from "./limits.ts";
import { onAdapters, readListen } from "./listen.ts";
import { NamedValues } from "./named-values.ts";
import { modernized } from "./old-dialect.ts";
import { readPolicy } from "./policy-rules.ts";
import { priorityOf, readFixedScore } from "./rank.ts";

const MAX_WARNINGS = 100;
const NAMED = ["limit", "flag", "property"];
/** AllJoyn took these over from D-Bus, and never acted on them. */
const WITHOUT_EFFECT = ["auth", "type", "keep_umask"];
const TAGS = [...NAMED, ...WITHOUT_EFFECT, "listen", "policy", "fork", "pidfile", "syslog", "user"];

/** What concerns only a router that is a program of its own. */
export interface DaemonSettings {
  readonly fork: boolean;
  readonly syslog: boolean;
  readonly pidfile?: string;
  readonly user?: Entry;
}

export interface RouterConfig {
  readonly settings: RouterSettings;
  readonly daemon: DaemonSettings;
  /** The file, and those that it includes. */
  readonly files: readonly string[];
  readonly ruleCount: number;
  /** About what was skipped or may not be meant. Each starts with its file and line. */
  readonly warnings: readonly string[];
}

/** A tag that comes from no file. For `listen`, the name is the transport and the value its options. */
export interface ConfigItem {
  readonly kind: "listen" | "limit" | "flag" | "property";
  readonly name: string;
  readonly value: string;
}

export interface ConfigOptions {
  /** Transports that are not to be listened on, whatever the configuration says. */
  readonly without?: readonly string[];
}

/** Fails with the file, the line and the cause. */
export function readConfigFile(path: string, options: ConfigOptions = {}): Promise<RouterConfig> {
  return readConfig(path, options, (files) => files.read(path));
}

/** `source` stands in messages where a file's name would. */
export function configOf(
  source: string,
  items: readonly ConfigItem[],
  options: ConfigOptions = {},
): Promise<RouterConfig> {
  return readConfig(source, options, async (_, warn) =>
    items.map(({ kind, name, value }) => {
      const text = kind === "listen" ? `${name}:${value}` : value;
      return new Entry({ name: kind, line: 0, attributes: { name }, children: [], text }, source, warn);
    }),
  );
}

async function readConfig(
  source: string,
  { without = [] }: ConfigOptions,
  gather: (files: ConfigFiles, warn: Warn) => Promise<Entry[]>,
): Promise<RouterConfig> {
  const warnings: string[] = [];
  const warn: Warn = (message) => {
    if (warnings.length < MAX_WARNINGS) warnings.push(message);
  };
  const accounts = new Accounts();
  const files = new ConfigFiles(accounts, warn);
  const entries = (await gather(files, warn)).flatMap(modernized);
  const all = (name: string): Entry[] => entries.filter((entry) => entry.name === name);

  const values = new NamedValues();
  for (const entry of entries) {
    if (NAMED.includes(entry.name)) values.add(entry);
    if (!TAGS.includes(entry.name)) entry.warn(`<${entry.name}> is unknown, so it is ignored.`);
  }
  const policy = await readPolicy(all("policy"), accounts);
  const listed = onAdapters(readListen(all("listen")), values.find("property", "interfaces")?.text);
  const listen = listed.filter(({ transport }) => !without.includes(transport));
  if (listen.length === 0) {
    const problem =
      listed.length > 0
        ? "Every transport that it listens on is turned off."
        : "It needs an address to listen on, such as <listen>tcp:iface=*,port=9955</listen>.";
    throw configError(located(source, 0, problem));
  }

  const limits = readLimits(values);
  const settings: RouterSettings = {
    listen,
    takesAnyPort: false,
    limits,
    discovery: {
      mdns: true,
      legacy: values.flag("ns_enable_v1", true),
      ipv4: !values.flag("ns_disable_ipv4", false),
      ipv6: !values.flag("ns_disable_ipv6", false),
      broadcast: !values.flag("ns_disable_directed_broadcast", false),
    },
    advertisementPrefix: readPrefix(values),
    priority: priorityOf(readFixedScore(values), limits, listen),
    policy: policy.size > 0 ? policy : undefined,
  };
  values.reportUnused();

  const pidfile = all("pidfile").at(-1);
  const daemon: DaemonSettings = {
    fork: all("fork").length > 0,
    syslog: all("syslog").length > 0,
    pidfile: pidfile && (await files.pathIn(pidfile)),
    user: all("user").findLast((entry) => entry.requiredText),
  };
  return { settings, daemon, files: files.paths, ruleCount: policy.size, warnings };
}

function readPrefix(values: NamedValues): string {
  const entry = values.find("property", "router_advertisement_prefix");
  if (!entry) return EMBEDDED_SETTINGS.advertisementPrefix;
  // The router's short id of eight characters completes the name.
  if (entry.text && (!isWellKnownName(`${entry.text}shortId0`) || entry.text.length > 200)) {
    entry.fail(`"${entry.text}" cannot start a bus name, as ${EMBEDDED_SETTINGS.advertisementPrefix} can.`);
  }
  return entry.text;
}
