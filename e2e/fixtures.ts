import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { _electron, test as base, expect, type Page } from "@playwright/test";
import { JOYNERY, Sandbox } from "../test/support/processes.ts";

export { expect };

/** The app as a person drives it. */
class App {
  constructor(readonly page: Page) {}

  get rows() {
    return this.page.getByRole("listbox", { name: "Devices" }).getByRole("option");
  }

  get player() {
    return this.page.getByRole("region", { name: "Player" });
  }

  get notices() {
    return this.page.getByRole("region", { name: "Notices" });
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

  async unlock(passcode = "000000") {
    await this.page.getByLabel("Passcode", { exact: true }).fill(passcode);
    await this.button("Unlock").click();
  }

  async confirm(label: string) {
    await this.button(label, this.page.getByRole("dialog")).click();
  }

  async chooseFile(path: string) {
    const [chooser] = await Promise.all([
      this.page.waitForEvent("filechooser"),
      this.button("Choose a file…").click(),
    ]);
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

  /** Opens the app in a browser or in Electron, as the project says. A page error fails the test. */
  async launch({ sandbox, browser }, use, { project }) {
    const inBrowser = async (args, env) => {
      const [url] = await sandbox.start([...JOYNERY, "serve", ...args], { env }).printed(/http\S+/);
      const context = await browser.newContext({ viewport: { width: 1120, height: 760 } });
      sandbox.defer(() => context.close());
      const page = await context.newPage();
      await page.goto(url);
      return page;
    };
    const inElectron = async (args, env) => {
      const executablePath = process.env.JOYNERY_TEST_ELECTRON;
      const electron = await _electron.launch({
        executablePath,
        args: [".", ...args],
        env: sandbox.environment(env),
      });
      sandbox.defer(() => electron.close());
      return electron.firstWindow();
    };
    test.skip(project.name === "electron" && !process.env.JOYNERY_TEST_ELECTRON, "Electron is not available");
    const errors = [];
    await use(async (args = [], env = {}) => {
      const page = await (project.name === "electron" ? inElectron : inBrowser)(args, env);
      page.on("pageerror", (error) => errors.push(error.message));
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      return new App(page);
    });
    expect(errors).toEqual([]);
  },

  async house({ launch }, use) {
    const app = await launch(["--demo"]);
    await expect(app.rows).toHaveCount(4);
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

  async fileWith({ sandbox }, use) {
    await use((name, content) => {
      const path = join(sandbox.folder(), name);
      writeFileSync(path, content);
      return path;
    });
  },
});
