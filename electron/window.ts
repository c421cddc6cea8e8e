import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { BrowserWindow, nativeTheme, shell, type Rectangle, type WebContents } from "electron";
import type { AppEvent, ArgsOf, Outcome, RequestName } from "../core/app/contract.ts";
import type { Launcher } from "../core/app/launcher.ts";
import type { MenuCommand } from "../core/app/menu.ts";
import { PageLink } from "../core/app/page-link.ts";
import { ignoreFailure } from "../core/base/log.ts";
import { systemAlerts } from "./alerts.ts";
import { EVENT_CHANNEL, MENU_CHANNEL, OUTCOME_CHANNEL, REQUEST_CHANNEL } from "./channels.ts";
import { askAboutUnsavedEdits } from "./unsaved-edits.ts";

export const ICON = join(__dirname, "../../assets/icon.png");

/** The window with the page in it, as the menus, the keys and the desktop drive it. */
export class AppWindow {
  readonly frame: BrowserWindow;
  readonly #page: PageLink;
  readonly #catchUps = new EventEmitter();
  #hasCaughtUp = false;
  /** Sooner than `isDestroyed`: showing a window that is closing crashes Electron. */
  #isClosing = false;

  constructor(launcher: Launcher, bounds: Partial<Rectangle>) {
    this.frame = createFrame(bounds);
    const alert = systemAlerts(() => {
      this.bringForward();
      this.#send({ type: "alert-clicked" });
    });
    this.#page = new PageLink(launcher, (event) => {
      this.#send(event);
      alert(event);
    });
    this.frame.on("close", () => (this.#isClosing = true));
    askAboutUnsavedEdits(this.frame, () => (this.#isClosing = false));
    this.frame.on("closed", () => {
      this.#isClosing = true;
      this.#page.close();
    });
    launcher.changed.on(() => (this.#hasCaughtUp = false));
    answerRequests(this.frame.webContents, (name, args) => this.#answer(name, args));
    confine(this.frame.webContents);
  }

  async load(): Promise<void> {
    await this.frame.loadFile(join(__dirname, "../renderer/index.html")).catch((error: unknown) => {
      if (!this.#isClosing) throw error;
    });
  }

  /**
   * Resolves once the page shows the app. On a first run that waits for the person's choice, and each change of mode
   * wipes what the page was told before.
   */
  async ready(): Promise<void> {
    if (!this.#hasCaughtUp) await once(this.#catchUps, "done");
  }

  bringForward(): void {
    if (this.#isClosing) return;
    if (this.frame.isMinimized()) this.frame.restore();
    this.frame.show();
  }

  command(command: MenuCommand): void {
    if (!this.#isClosing) this.frame.webContents.send(MENU_CHANNEL, command);
  }

  /** As if the page had asked. A failure is shown as a notice. */
  async request<K extends RequestName>(name: K, args: ArgsOf<K>): Promise<void> {
    const outcome = await this.#page.handle(name, args);
    if (!outcome.ok) this.notify("error", outcome.error.message);
  }

  notify(tone: "warning" | "error", message: string): void {
    this.#send({ type: "notice", tone, message });
  }

  async #answer(name: unknown, args: unknown): Promise<Outcome<unknown>> {
    const outcome = await this.#page.handle(name, args);
    if (name === "catchUp" && outcome.ok) {
      this.#hasCaughtUp = true;
      this.#catchUps.emit("done");
    }
    return outcome;
  }

  #send(event: AppEvent): void {
    // A window that is closing may yet stay, and must have missed nothing.
    if (this.frame.isDestroyed() || this.frame.webContents.isDestroyed()) return;
    this.frame.webContents.send(EVENT_CHANNEL, event);
  }
}

const createFrame = (bounds: Partial<Rectangle>): BrowserWindow =>
  new BrowserWindow({
    title: "Joynery",
    // The other systems take it from the program.
    ...(process.platform === "linux" && { icon: ICON }),
    ...bounds,
    minWidth: 760,
    minHeight: 520,
    // The page's own background, so that nothing flashes before it has drawn.
    backgroundColor: nativeTheme.shouldUseDarkColors ? "#141518" : "#f6f6f4",
    webPreferences: {
      preload: join(__dirname, "preload.cjs"),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // It would download dictionaries.
      spellcheck: false,
    },
  });

function answerRequests(contents: WebContents, answer: PageLink["handle"]): void {
  // Its own `ipc` hears no other window.
  contents.ipc.on(REQUEST_CHANNEL, ({ senderFrame }, id: unknown, name: unknown, args: unknown) => {
    const handling = answer(senderFrame === contents.mainFrame ? name : undefined, args);
    // The window may have closed by then.
    void ignoreFailure(handling.then((outcome) => contents.send(OUTCOME_CHANNEL, id, outcome)));
  });
}

function confine(contents: WebContents): void {
  contents.session.setPermissionRequestHandler((_page, _permission, answer) => answer(false));
  contents.on("will-navigate", (event) => event.preventDefault());
  contents.setWindowOpenHandler(({ url }) => {
    if (/^https?:\/\//i.test(url)) void ignoreFailure(shell.openExternal(url));
    return { action: "deny" };
  });
}
