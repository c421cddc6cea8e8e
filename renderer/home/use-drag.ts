import { useState, type ComponentProps, type DragEvent } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { putBefore, putInRoom } from "./arrange.ts";
import type { Section } from "./sections.ts";

/** A card is dropped on another section than its own, and only the page itself may start that. */
let dragged: DeviceSummary | undefined;

export const dragProps = (device: DeviceSummary): ComponentProps<"li"> & { "data-device": string } => ({
  draggable: true,
  "data-device": device.id,
  onDragStart() {
    dragged = device;
  },
  onDragEnd() {
    dragged = undefined;
  },
});

/** A card takes the place of the one that it is dropped on, and elsewhere in a section it goes to the end. */
export function useDropProps({
  kind,
  room,
  devices,
}: Section): ComponentProps<"section"> & { "data-drop"?: "" } {
  const [isOver, setOver] = useState(false);

  function drop(device: DeviceSummary, { target }: DragEvent): void {
    if (kind === "unplaced") {
      if (!devices.some(({ id }) => id === device.id)) void putInRoom(device, undefined);
      return;
    }
    const card = target instanceof Element ? target.closest<HTMLElement>("[data-device]") : null;
    const at = devices.findIndex(({ id }) => id === card?.dataset.device);
    const others = devices.filter(({ id }) => id !== device.id);
    void putBefore(device.id, room?.id, others[at]?.id ?? null);
  }

  return {
    "data-drop": isOver ? "" : undefined,
    onDragOver(event) {
      if (!dragged) return;
      event.preventDefault();
      setOver(true);
    },
    onDragLeave: () => setOver(false),
    onDrop(event) {
      setOver(false);
      if (dragged) drop(dragged, event);
      // Its card may be gone before it hears of the end.
      dragged = undefined;
    },
  };
}
