import { notifyManager, QueryClient } from "@tanstack/react-query";
import { hasCode } from "../../core/base/errors.ts";
import { onSessionReset } from "../stores/session-store.ts";
import { onReconnected } from "./client.ts";

/** Some devices are fragile, so none is asked again by itself. The app also works while the browser is offline. */
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      retry: false,
      refetchOnWindowFocus: false,
      refetchOnReconnect: false,
      networkMode: "always",
    },
  },
});

// An answer is drawn together with the changes to stores that come with it.
notifyManager.setScheduler((notify) => queueMicrotask(notify));

onSessionReset(() => queryClient.clear());

// A query fails with one of these codes if the connection is lost while it waits, or before it is sent.
onReconnected(() => {
  void queryClient.refetchQueries({
    type: "active",
    predicate: ({ state }) => hasCode(state.error, "disconnected", "refused"),
  });
});

/** Has every query of the operation ask again. An answer that is still on its way is disregarded. */
export async function reloadQueries(operation: { readonly name: string }): Promise<void> {
  const queryKey = [operation.name];
  void queryClient.cancelQueries({ queryKey });
  await queryClient.invalidateQueries({ queryKey });
}
