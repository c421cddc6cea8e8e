import { create } from "zustand";
import type { AppEvent, Bridge, Outcome } from "../../core/app/contract.ts";

type Incoming = { event: AppEvent } | { id: number; outcome: Outcome<never> };

const LOST: Outcome<never> = {
  ok: false,
  error: { code: "disconnected", message: "This tab lost its connection to Joynery before the answer came." },
};
const STARTED_AFRESH: AppEvent = {
  type: "notice",
  tone: "warning",
  message: "This tab lost touch with Joynery, and has started afresh. Any unsaved edits are gone.",
};

export const useBridge = create(() => ({ isLost: false }));

/** The bridge in browser mode. The page's own address carries the token. */
export function openSocketBridge(): Bridge<File> {
  const listeners = new Set<(event: AppEvent) => void>();
  const waiting = new Map<number, (outcome: Outcome<never>) => void>();
  let lastId = 0;
  let opening = connect();

  const emit = (event: AppEvent): void => listeners.forEach((listener) => listener(event));

  function receive({ data }: MessageEvent<string>): void {
    const incoming = JSON.parse(data) as Incoming;
    if ("event" in incoming) return emit(incoming.event);
    waiting.get(incoming.id)?.(incoming.outcome);
    waiting.delete(incoming.id);
  }

  /** Resolves once the socket is open, or has failed to open. */
  function connect(): Promise<WebSocket> {
    const socket = new WebSocket(`ws://${location.host}/bridge${location.search}`);
    let hasOpened = false;
    socket.addEventListener("message", receive);
    return new Promise((resolve) => {
      socket.addEventListener("open", () => {
        hasOpened = true;
        resolve(socket);
      });
      socket.addEventListener("close", () => {
        resolve(socket);
        waiting.forEach((answer) => answer(LOST));
        waiting.clear();
        if (hasOpened) void startAfresh();
        else useBridge.setState({ isLost: true });
      });
    });
  }

  /** The server drops a tab that has fallen behind. Its launch state makes the page forget all, and ask again. */
  async function startAfresh(): Promise<void> {
    opening = connect();
    if ((await request("followLaunch", {})).ok) emit(STARTED_AFRESH);
  }

  async function request(name: string, args: unknown): Promise<Outcome<never>> {
    const socket = await opening;
    if (socket.readyState !== WebSocket.OPEN) return LOST;
    socket.send(JSON.stringify({ id: ++lastId, name, args }));
    return new Promise((resolve) => waiting.set(lastId, resolve));
  }

  return {
    request,
    onEvent(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
    async pathOf(file) {
      try {
        const response = await fetch(`/upload${location.search}`, { method: "POST", body: file });
        return (await response.json()) as Outcome<string>;
      } catch {
        return {
          ok: false,
          error: { code: "file-error", message: `${file.name} cannot be read. Choose another file.` },
        };
      }
    },
  };
}
