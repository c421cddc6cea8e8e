import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import {
  _electron,
  test as base,
  expect,
  type ElectronApplication,
  type Locator,
  type Page,
} from "@playwright/test";
import "../test/support/own-network.ts";
import { JOYNERY, Sandbox } from "../test/support/processes.ts";

export { expect };

export const DEMO_DEVICES = 11;

/** The narrowest phone that Joynery is made for, as the options of a browser context. */
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };
const WINDOW = { viewport: { width: 1120, height: 760 } };

/** In both themes. */
export async function expectAccessible(page) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
  }
}

/** The app as a person drives it. */
export class App {
  constructor(
    readonly page: Page,
    /** Ends the app in good order. */
    readonly quit: () => Promise<unknown>,
    private readonly electron?: ElectronApplication,
  ) {}

  get rows() {
    return this.page.getByRole("listbox", { name: "Devices" }).getByRole("option");
  }

  get player() {
    return this.page.getByRole("region", { name: "Player" });
  }

  get tracks() {
    return this.page.getByRole("region", { name: "Queue" }).getByRole("listitem");
  }

  /** Its row on the player page. */
  room(name: string) {
    return this.page.getByRole("group", { name });
  }

  get notices() {
    return this.page.getByRole("region", { name: "Notices" });
  }

  get centre() {
    return this.page.getByRole("complementary", { name: "Notifications" });
  }

  /** A panel's read-only value. */
  reading(label: string) {
    return this.page.getByRole("status", { name: label, exact: true });
  }

  row(name: string) {
    return this.rows.filter({ hasText: name });
  }

  button(name: string | RegExp, within: Pick<Page, "getByRole"> = this.page) {
    return within.getByRole("button", { name, exact: true });
  }

  /** The value beside a label on the About tab. */
  fact(label: string) {
    return this.page.locator(`dt:text-is("${label}") + dd`);
  }

  async open(name: string, tab: string) {
    await this.row(name).click();
    await this.page.getByRole("tab", { name: tab }).click();
  }

  /** A page of a phone's tab bar. */
  async tapPage(name: "Home" | "Devices" | "Music" | "Player" | "More") {
    await this.button(name, this.page.getByRole("navigation", { name: "Pages" })).tap();
  }

  /** As `open`, on a phone. */
  async tapDevice(name: string, tab?: string) {
    await this.tapPage("Devices");
    // Only the rows in sight exist.
    await this.page.getByRole("searchbox", { name: "Search devices" }).fill(name);
    await this.row(name).tap();
    if (tab) await this.page.getByRole("tab", { name: tab }).tap();
  }

  async chooseFromMenu(menu: string, item: string) {
    await this.button(menu).click();
    await this.page.getByRole("menu", { name: menu }).locator("button", { hasText: item }).click();
  }

  /** Another tab of the browser. */
  async secondWindow() {
    const page = await this.page.context().newPage();
    await page.goto(this.page.url());
    return new App(page, () => page.close());
  }

  async unlock(passcode = "000000") {
    await this.page.getByLabel("Passcode", { exact: true }).fill(passcode);
    await this.button("Unlock").click();
  }

  async confirm(label: string) {
    await this.button(label, this.page.getByRole("dialog")).click();
  }

  /** Stands in for the desktop, which a test machine lacks. The result gives each title and body shown now. */
  async watchSystemAlerts() {
    const watch = (scope) => {
      const shown = (globalThis.shownAlerts = new Set());
      if (scope?.Notification) {
        scope.Notification.isSupported = () => true;
        scope.Notification.prototype.show = function () {
          shown.add(this);
        };
        scope.Notification.prototype.close = function () {
          shown.delete(this);
        };
      } else {
        globalThis.Notification = function (title, { body }) {
          const alert = Object.assign(new EventTarget(), { title, body, close: () => shown.delete(alert) });
          shown.add(alert);
          return alert;
        };
        globalThis.Notification.permission = "granted";
      }
    };
    const target = this.electron ?? this.page;
    await target.evaluate(watch);
    return () => target.evaluate(() => [...globalThis.shownAlerts].map(({ title, body }) => [title, body]));
  }

  /** As from the file manager, so that the page gets a real file. */
  async dropFile(path: string | string[], target: Locator) {
    const { x, y, width, height } = await target.boundingBox();
    const session = await this.page.context().newCDPSession(this.page);
    const drag = {
      x: x + width / 2,
      y: y + height / 2,
      data: { items: [], files: [path].flat(), dragOperationsMask: 1 },
    };
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { ...drag, type });
    }
  }

  async chooseFile(path: string | string[], button = "Choose files…") {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.button(button).click()]);
    await chooser.setFiles(path);
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async sandbox({}, use) {
    const sandbox = new Sandbox();
    await use(sandbox);
    await sandbox.dispose();
  },

  /** The options of the browser context that `launch` opens. */
  display: [WINDOW, { option: true }],

  /** Opens the app in a browser or in Electron, as the project says. A page error fails the test. */
  async launch({ sandbox, browser, display }, use, { project }) {
    const inBrowser = async (args, env) => {
      const serve = sandbox.start([...JOYNERY, "serve", ...args], { env });
      const [url] = await serve.printed(/http\S+/);
      const context = await browser.newContext(display);
      sandbox.defer(() => context.close());
      const page = await context.newPage();
      await page.goto(url);
      return new App(page, () => context.close().then(() => serve.stop("SIGTERM")));
    };
    const inElectron = async (args, env, packaged) => {
      const electron = await _electron.launch({
        ...(packaged
          ? { executablePath: packaged, args, cwd: sandbox.folder() }
          : { executablePath: process.env.JOYNERY_TEST_ELECTRON, args: [".", ...args] }),
        env: sandbox.environment(env),
      });
      sandbox.defer(async () => {
        // A window with an unsaved edit would ask before it lets the app quit.
        const destroyWindows = ({ BrowserWindow }) =>
          BrowserWindow.getAllWindows().forEach((each) => each.destroy());
        await electron.evaluate(destroyWindows).catch(() => {});
        await electron.close();
      });
      return new App(await electron.firstWindow(), () => electron.close(), electron);
    };
    test.skip(project.name === "electron" && !process.env.JOYNERY_TEST_ELECTRON, "Electron is not available");
    const errors = [];
    await use(async (args = [], env = {}, packaged?: string) => {
      const app = await (project.name === "electron" ? inElectron : inBrowser)(args, env, packaged);
      const { page } = app;
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      return app;
    });
    expect(errors).toEqual([]);
  },

  async house({ launch }, use) {
    const app = await launch(["--demo"]);
    await expect(app.rows).toHaveCount(DEMO_DEVICES);
    await use(app);
  },

  /** Runs a command that keeps running, such as `simulate`. */
  async start({ sandbox }, use) {
    await use(async (...args) => {
      const running = sandbox.start([...JOYNERY, ...args]);
      await running.printed(/Ctrl-C/);
      return running;
    });
  },

  /** Starts a web server on this computer, and gives its address. */
  async webServer({ sandbox }, use) {
    await use(async (respond) => {
      const server = createServer(respond).listen(0, "127.0.0.1");
      sandbox.defer(() => server.close().closeAllConnections());
      await once(server, "listening");
      return `http://127.0.0.1:${server.address().port}`;
    });
  },

  async fileWith({ sandbox }, use) {
    await use((name, content) => {
      const path = join(sandbox.folder(), name);
      writeFileSync(path, content);
      return path;
    });
  },
});

/** The same on a phone: `launch` opens one, and `phone` is the demo house on it. */
export const phoneTest = test.extend({
  display: PHONE,

  async phone({ launch }, use) {
    const app = await launch(["--demo"]);
    await app.tapPage("Devices");
    await expect(app.page.getByText(`${DEMO_DEVICES} devices, ${DEMO_DEVICES} online`)).toBeVisible();
    await app.tapPage("Home");
    await use(app);
  },
});
