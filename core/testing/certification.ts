import { expect } from "vitest";
import { Bus } from "../bus/bus.ts";
import type { Router } from "../router/router.ts";
import { watchAnnouncements, type Announcement } from "../services/about/announcements.ts";
import { About, ABOUT_PATH } from "../services/about/interfaces.ts";
import { SERVICE_ERROR_PREFIX, type ServiceErrorName } from "../services/common.ts";
import { Config, CONFIG_PATH, FACTORY_PASSCODE } from "../services/config/interface.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import { variant, type Value, type Variant } from "../wire/values.ts";
import { World } from "./world.ts";

const ANNOUNCEMENT_MS = 30_000;

export const plain = (fields: ReadonlyMap<string, Variant>): Record<string, Value> =>
  Object.fromEntries([...fields].map(([key, { value }]) => [key, value]));

export const expectRefusal = (call: Promise<unknown>, name: ServiceErrorName): Promise<void> =>
  expect(call).rejects.toMatchObject({ errorName: SERVICE_ERROR_PREFIX + name });

/** Meets one device as the certification suites do: over the bus alone, knowing only what it announces. */
export class CertificationTester {
  readonly #heard: Announcement[] = [];

  static async of(spec: DeviceSpec, world = new World()): Promise<CertificationTester> {
    await world.device(spec);
    const { bus, router } = await world.app();
    const tester = new CertificationTester(world, router);
    await tester.announcedAfter(() => watchAnnouncements(bus, (each) => tester.#heard.push(each)));
    return tester;
  }

  private constructor(
    readonly world: World,
    private readonly router: Router,
  ) {}

  /** The latest. */
  get announcement(): Announcement {
    return this.#heard.at(-1) as Announcement;
  }

  /** Fails unless a new announcement follows the action. */
  async announcedAfter(action: () => Promise<unknown>): Promise<Record<string, Value>> {
    const count = this.#heard.length;
    await this.world.run(action());
    await this.world.clock.waitFor(() => this.#heard.length > count, ANNOUNCEMENT_MS);
    return plain(this.announcement.fields);
  }

  /** Joins under a new bus name and with no stored keys, so the passcode must be proved. */
  async connect(passcode = FACTORY_PASSCODE) {
    const run = this.world.run.bind(this.world);
    const bus = new Bus(this.router, { security: { mechanisms: ["SRP_KEYX"], passcode: () => passcode } });
    const session = await run(bus.joinSession(this.announcement.busName, this.announcement.port));
    const about = session.proxy(ABOUT_PATH, About);
    const config = session.proxy(CONFIG_PATH, Config);
    const { GetConfigurations, UpdateConfigurations, ResetConfigurations, SetPasscode } = config.methods;
    return {
      run,
      session,
      about,
      config,
      readAbout: async (languageTag = "") =>
        plain((await run(about.methods.GetAboutData({ languageTag }))).aboutData),
      readConfig: async (languageTag = "") =>
        plain((await run(GetConfigurations({ languageTag }))).configData),
      update: (key: string, text: string, languageTag = "") =>
        run(UpdateConfigurations({ languageTag, configMap: new Map([[key, variant("s", text)]]) })),
      reset: (fieldList: string[], languageTag = "") => run(ResetConfigurations({ languageTag, fieldList })),
      setPasscode: (text: string) => run(SetPasscode({ daemonRealm: "", newPasscode: Buffer.from(text) })),
    };
  }
}
