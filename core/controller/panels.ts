import { getOrCreate } from "../base/collections.ts";
import { Emitter } from "../base/emitter.ts";
import { hasCode, JoyneryError } from "../base/errors.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import type { Session } from "../bus/session.ts";
import type { Clock } from "../net/clock.ts";
import { fieldText, pathsOf } from "../services/about/announcements.ts";
import { bestLanguage, matchLanguage } from "../services/about/language.ts";
import { CONTROL_PANEL_PORT, ControlPanel, HttpControl } from "../services/control-panel/interfaces.ts";
import { PanelLink, type LinkHooks, type SharedByLinks } from "../services/control-panel/panel-link.ts";
import { languagesOf, PanelClient } from "../services/control-panel/panel-client.ts";
import { isObjectPath } from "../wire/names.ts";
import type { DeviceConnection, Connections } from "./connections.ts";
import type { DeviceList } from "./devices/device-list.ts";
import { deviceName, summarize, type Device } from "./device.ts";

export interface PanelEntry {
  readonly path: string;
  readonly unit: string;
  readonly name: string;
}

export interface PanelRequest {
  readonly path: string;
  /** The panel must have this one. */
  readonly language?: string;
  /** Without `language`: the person's, best first. The device's default language follows them. */
  readonly preferred?: readonly string[];
  /** Comes before each secured call, and can stop its handshake by throwing. */
  readonly checkHandshake?: () => void;
}

export function entryAt(path: string): PanelEntry {
  const [name = "", unit = ""] = path.split("/").reverse();
  return { path, unit, name };
}

/** Devices' control panels. */
export class Panels {
  readonly #links = new WeakMap<Session, PanelLink>();
  readonly #shared = new WeakMap<Device, SharedByLinks>();

  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
    private readonly clock: Clock,
  ) {}

  /** The panels that the device announces. A notification may name others. */
  list(id: string): PanelEntry[] {
    return pathsOf(this.devices.get(id).announcement, ControlPanel.name).map(entryAt);
  }

  /** The web pages that control its units. */
  async webPages(id: string): Promise<{ unit: string; url: string }[]> {
    const paths = pathsOf(this.devices.get(id).announcement, HttpControl.name);
    if (paths.length === 0) return [];
    return this.#withLink(id, (link) =>
      Promise.all(
        paths.map(async (path) => {
          const { url } = await link.call(false, () =>
            link.session.proxy(path, HttpControl).methods.GetRootURL(),
          );
          return { unit: entryAt(path).unit, url };
        }),
      ),
    );
  }

  /** The panel is live while the work lasts. Its widgets are still being read when the work begins. */
  use<T>(
    id: string,
    request: PanelRequest,
    work: (panel: PanelClient, languages: readonly string[]) => Promise<T>,
  ): Promise<T> {
    return this.#withLink(id, async (link, { device }) => {
      const { path, language: wanted, preferred = [], checkHandshake } = request;
      const languages = isObjectPath(path) ? await languagesOf(link, path) : [];
      const language = wanted
        ? matchLanguage(wanted, languages)
        : bestLanguage([...preferred, fieldText(device.announcement.fields, "DefaultLanguage")], languages);
      if (!language) {
        const problem =
          languages.length > 0 ? `has that panel only in ${languages.join(", ")}` : `has no panel at ${path}`;
        throw new JoyneryError("unsupported", `${deviceName(device)} ${problem}.`);
      }
      const panel = new PanelClient(checkHandshake ? link.checking(checkHandshake) : link, path, language);
      try {
        return await work(panel, languages);
      } finally {
        await panel.close();
      }
    });
  }

  /** One session serves all: a thin device signals only to the last that it accepted. */
  async #withLink<T>(
    id: string,
    work: (link: PanelLink, connection: DeviceConnection) => Promise<T>,
  ): Promise<T> {
    const withLink = (connection: DeviceConnection): Promise<T> =>
      work(this.#linkFor(connection), connection);
    try {
      return await this.connections.use(id, withLink, CONTROL_PANEL_PORT);
    } catch (error) {
      const device = this.devices.get(id);
      if (!hasCode(error, "refused") || summarize(device).capabilities.includes("controls")) throw error;
      throw new JoyneryError("unsupported", `${deviceName(device)} does not serve control panels.`, {
        cause: error,
      });
    }
  }

  #linkFor(connection: DeviceConnection): PanelLink {
    const { device, session } = connection;
    const shared = getOrCreate(this.#shared, device, (): SharedByLinks => ({
      formQueue: new SerialQueue(),
      valueRead: new Emitter(),
    }));
    const hooks: LinkHooks = {
      authenticate: () => this.connections.authenticate(connection),
      explain: (error) => this.connections.explain(device, error),
    };
    return getOrCreate(this.#links, session, () => new PanelLink(session, this.clock, hooks, shared));
  }
}
