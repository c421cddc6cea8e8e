import { unlessRefused } from "../base/errors.ts";
import { pathOf } from "../services/about/announcements.ts";
import { Icon, ICON_PATH } from "../services/about/interfaces.ts";
import type { DeviceConnection, Connections } from "./connections.ts";
import type { DeviceList } from "./devices/device-list.ts";
import { chooseLanguage, readAboutData, toFields, type FieldSet } from "./fields.ts";
import { asImage, fetchIcon, type Image } from "./icon.ts";

export interface AboutDetails extends FieldSet {
  /** The device gave no details, so these are the fields of its announcement. */
  readonly isPartial: boolean;
  readonly address?: string;
  readonly objects: readonly { readonly path: string; readonly interfaces: readonly string[] }[];
}

/** What devices say about themselves. */
export class AboutReader {
  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
  ) {}

  read(id: string, tag?: string): Promise<AboutDetails> {
    return this.connections.use(id, async (connection) => {
      const { language, languages, defaults } = await chooseLanguage(connection, tag);
      const values = tag ? await readAboutData(connection, language) : defaults;
      return {
        language,
        languages,
        fields: toFields(values ?? connection.device.announcement.fields),
        isPartial: !values,
        address: await connection.session.hostAddress(),
        objects: [...connection.device.announcement.objects].map(([path, interfaces]) => ({
          path,
          interfaces,
        })),
      };
    });
  }

  /** Undefined if the device has none. */
  async icon(id: string): Promise<Image | undefined> {
    if (this.devices.get(id).source.kind === "bare") return undefined;
    return this.connections.use(id, readIcon);
  }
}

async function readIcon({ session, device }: DeviceConnection): Promise<Image | undefined> {
  // Some devices serve an icon without announcing it.
  const { methods } = session.proxy(pathOf(device.announcement, Icon.name) ?? ICON_PATH, Icon);
  const content = (await unlessRefused(methods.GetContent()))?.content;
  const image = content && asImage(content);
  if (image) return image;
  const url = (await unlessRefused(methods.GetUrl()))?.url;
  return url ? fetchIcon(url, await session.hostAddress()) : undefined;
}
