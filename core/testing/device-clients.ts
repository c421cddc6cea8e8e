import { onTestFinished } from "vitest";
import type { Controller } from "../controller/controller.ts";
import type { TypeName, ViewOf } from "../controller/device-types.ts";

/** Watches a device until the test ends. `view` is always the newest, and `ended` gives the error if any. */
export async function watchClient<T extends TypeName>(controller: Controller, type: T, id: string) {
  const watching = new AbortController();
  const stop = (): void => watching.abort();
  onTestFinished(stop);
  const views: ViewOf<T>[] = [];
  let ended: Promise<unknown> = Promise.resolve();
  await new Promise<void>((resolve, reject) => {
    const watch = controller.clients.watch(
      type,
      id,
      (view) => {
        views.push(view);
        resolve();
      },
      watching.signal,
    );
    ended = watch.catch((error: unknown) => {
      reject(error);
      return error;
    });
  });
  return {
    views,
    ended,
    stop,
    get view() {
      return views.at(-1);
    },
  };
}
