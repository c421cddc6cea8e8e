import type { ImportReport, SettingsFile } from "../../core/api/types.ts";
import { counted } from "../ui/words.ts";
import { createSessionStore } from "./session-store.ts";
import { addNotice } from "./notices.ts";

export interface Import {
  /** The device on whose page the file was chosen. */
  readonly firstId: string;
  readonly title: string;
  readonly file: SettingsFile;
  readonly results?: readonly ImportReport[];
}

/** An import belongs to no device's page: it goes to several, and any of them may go offline meanwhile. */
export const useImport = createSessionStore<{ shown?: Import; finishedCount: number }>(() => ({
  finishedCount: 0,
}));

export const showImport = (shown: Import | undefined): void => useImport.setState({ shown });

export function finishImport(started: Import, results: readonly ImportReport[]): void {
  const finished = { ...started, results };
  useImport.setState(({ finishedCount }) => ({ finishedCount: finishedCount + 1 }));
  if (useImport.getState().shown === started) {
    showImport(finished);
    return;
  }
  const failed = results.filter(
    ({ error, differences }) => error ?? differences.some(({ problem }) => problem),
  );
  addNotice({
    tone: failed.length > 0 ? "error" : "success",
    message:
      failed.length > 0
        ? `The import of ${started.title} is incomplete for ${failed.length} of ${counted(results.length, "device")}.`
        : `${started.title} was imported.`,
    action: { label: "Show results", run: () => showImport(finished) },
  });
}
