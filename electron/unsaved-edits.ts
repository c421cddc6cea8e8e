import { dialog, type BrowserWindow } from "electron";

const DISCARD = 1;

/**
 * A page with unsaved edits objects to being closed or reloaded. A browser then asks the person, but Electron only
 * stays as it is. `onStayed` is called each time that it does.
 */
export function askAboutUnsavedEdits(frame: BrowserWindow, onStayed: () => void): void {
  const contents = frame.webContents;
  let isClosing = false;
  let isAsking = false;
  let mayReload = false;

  async function ask(isClose: boolean): Promise<void> {
    isAsking = true;
    // The synchronous dialog would halt this process, and with it the router and whatever is playing.
    const { response } = await dialog.showMessageBox(frame, {
      type: "question",
      message: "Some settings have not been saved.",
      detail: `Your changes are lost if you ${isClose ? "quit" : "reload"}.`,
      buttons: ["Keep editing", isClose ? "Discard and quit" : "Discard and reload"],
      defaultId: 0,
      cancelId: 0,
      noLink: true,
    });
    isAsking = false;
    if (response !== DISCARD || frame.isDestroyed()) return;
    if (isClose) {
      frame.destroy();
      return;
    }
    mayReload = true;
    contents.reload();
  }

  frame.on("close", (event) => {
    // A window that only hides has not asked its page.
    isClosing = !event.defaultPrevented;
  });
  contents.on("did-navigate", () => {
    mayReload = false;
  });
  contents.on("will-prevent-unload", (event) => {
    // This overrules the page.
    if (mayReload) {
      event.preventDefault();
      return;
    }
    const isClose = isClosing;
    isClosing = false;
    onStayed();
    if (!isAsking) void ask(isClose);
  });
}
