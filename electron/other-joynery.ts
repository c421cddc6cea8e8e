import { app, dialog } from "electron";
import type { Role } from "../core/api/shared-app.ts";
import type { AppWindow } from "./window.ts";

const QUIT = 1;

/** The result tells the person about another Joynery on the data folder, where that is not as they would expect. */
export function explainRoles(window: AppWindow): (role: Role) => void {
  let question: AbortController | undefined;

  async function askWhetherToWait(reason: string, signal: AbortSignal): Promise<void> {
    const { response } = await dialog.showMessageBox(window.frame, {
      type: "warning",
      message: reason,
      detail: "This window carries on as soon as that one answers or stops.",
      buttons: ["Wait", "Quit"],
      defaultId: 0,
      cancelId: 0,
      noLink: true,
      signal,
    });
    if (response === QUIT) app.quit();
  }

  return (role) => {
    question?.abort();
    if (window.frame.isDestroyed()) return;
    if (role.kind === "client" && role.caveat) window.notify("warning", role.caveat);
    if (role.kind !== "waiting" || !window.frame.isVisible()) return;
    question = new AbortController();
    void askWhetherToWait(role.reason, question.signal);
  };
}
