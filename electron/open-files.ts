import { resolve } from "node:path";
import { app, dialog } from "electron";
import type { AppApi } from "../core/api/client.ts";
import { MUSIC_EXTENSIONS } from "../core/api/music-files.ts";
import { SerialQueue } from "../core/base/serial-queue.ts";
import { untilRunning } from "./until-running.ts";
import type { AppWindow } from "./window.ts";

const FILTERS = [
  { name: "Music and playlists", extensions: MUSIC_EXTENSIONS },
  { name: "All files", extensions: ["*"] },
];
const TOO_MANY = "Those were too many files to open at once. Drop them on the queue instead.";

/**
 * The result brings the window forward and queues files, in the order in which they came. They can come before there
 * is a window: macOS sends those that started the app before it is ready.
 */
export function setUpOpeningFiles(
  opening: Promise<{ api: AppApi; window: AppWindow }>,
): (paths: string[] | undefined) => void {
  const queue = new SerialQueue();
  async function queueFiles(paths: string[] | undefined): Promise<void> {
    const { api, window } = await opening;
    window.bringForward();
    if (paths) await queue.run(() => enqueue(api, window, paths));
    else window.notify("error", TOO_MANY);
  }
  const open = (paths: string[] | undefined): void => {
    void queueFiles(paths);
  };
  app.on("open-file", (event, path) => {
    event.preventDefault();
    open([path]);
  });
  return open;
}

export async function chooseFiles(api: AppApi, window: AppWindow): Promise<void> {
  const { filePaths } = await dialog.showOpenDialog(window.frame, {
    buttonLabel: "Add to Queue",
    filters: FILTERS,
    properties: ["openFile", "multiSelections"],
  });
  await enqueue(api, window, filePaths);
}

/** Only macOS has one dialog for both files and folders. */
export async function chooseFolder(api: AppApi, window: AppWindow): Promise<void> {
  const path = await window.chooseFolder();
  if (path !== undefined) await enqueue(api, window, [path]);
}

async function enqueue(api: AppApi, window: AppWindow, paths: string[]): Promise<void> {
  if (paths.length === 0) return;
  await untilRunning(api);
  window.command("show-player");
  const sources = paths.map((path) => ({ kind: "file" as const, path: resolve(path) }));
  const adding = api.player.add({ sources, place: "last", player: window.playerId });
  await window.noticeFailure(adding.then((edit) => window.tell({ kind: "queued", edit })));
}
