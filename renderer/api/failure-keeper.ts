import { useEffect, useState } from "react";
import type { Failure } from "../../core/api/types.ts";
import { useDevices } from "../stores/devices.ts";
import { currentSession } from "../stores/session-store.ts";
import { addNotice, withdrawNotice } from "../stores/notices.ts";

let inputCount = 0;
for (const type of ["pointerdown", "keydown", "input"]) {
  window.addEventListener(type, () => inputCount++, { capture: true });
}

/** The device whose page is shown, if it is online. */
function shownDeviceId(): string | undefined {
  const { page, selectedId } = useDevices.getState();
  return page === undefined && isOnline(selectedId) ? selectedId : undefined;
}

function isOnline(id: string | undefined): boolean {
  const { devices, bareNames } = useDevices.getState();
  return [...devices, ...bareNames].some((device) => device.id === id && device.online);
}

/**
 * Turns an action's failure into a notice when its screen cannot show it: the screen has gone by then, or is taken
 * away afterwards. A device that did not answer is found to be offline seconds later, and its page goes with it.
 */
class FailureKeeper {
  #isShown = false;
  #run: { topic?: string; deviceId?: string; session: AbortSignal } | undefined;
  #failure: { error: Failure; inputCount: number } | undefined;

  get isShown(): boolean {
    return this.#isShown;
  }

  screenCame(): void {
    this.#isShown = true;
  }

  screenWent(): void {
    this.#isShown = false;
    const deviceId = this.#run?.deviceId;
    const hasLostDevice = deviceId !== undefined && !isOnline(deviceId);
    // Otherwise the person has left the screen, with the failure in view.
    if (hasLostDevice || this.#failure?.inputCount === inputCount) this.#raiseNotice();
  }

  started(topic: string | undefined): void {
    if (topic !== undefined) withdrawNotice(topic);
    this.#run = { topic, deviceId: shownDeviceId(), session: currentSession() };
    this.clear();
  }

  failed(error: Failure): void {
    this.#failure = { error, inputCount };
    if (!this.#isShown) this.#raiseNotice();
  }

  clear(): void {
    this.#failure = undefined;
  }

  #raiseNotice(): void {
    const error = this.#failure?.error;
    // A failure from before a change of mode is about devices that are no longer listed.
    if (!error || error.code === "cancelled" || !this.#run || this.#run.session.aborted) return;
    addNotice({ tone: "error", message: error.message, detail: error.detail, topic: this.#run.topic });
  }
}

/** The component is the keeper's screen. */
export function useFailureKeeper(): FailureKeeper {
  const [keeper] = useState(() => new FailureKeeper());
  useEffect(() => {
    keeper.screenCame();
    return () => keeper.screenWent();
  }, [keeper]);
  return keeper;
}
