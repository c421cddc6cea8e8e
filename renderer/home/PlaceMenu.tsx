import { DoorOpen, Plus } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { ActionMenu, type MenuItem } from "../ui/ActionMenu.tsx";
import { NameDialog } from "../ui/NameDialog.tsx";
import { undirected } from "../ui/words.ts";
import { putInRoom } from "./arrange.ts";
import { roomOf } from "./sections.ts";
import { useHome } from "./store.ts";

export function PlaceMenu({ device, hasWords }: { device: DeviceSummary; hasWords?: boolean }) {
  const [isNaming, setNaming] = useState(false);

  function items(): (MenuItem | false)[] {
    const { layout } = useHome.getState();
    const present = roomOf(layout, device.id);
    return [
      ...(layout?.rooms ?? []).map((room) => ({
        label: undirected(room.name),
        isChecked: room === present,
        run: () => void putInRoom(device, room),
      })),
      present !== undefined && {
        label: "No room",
        isChecked: false,
        run: () => void putInRoom(device, undefined),
      },
      { label: "New room…", icon: <Plus />, run: () => setNaming(true) },
    ];
  }

  async function putInNewRoom(name: string): Promise<void> {
    await putInRoom(device, { id: await api.home.addRoom({ name }), name: name.trim() });
  }

  return (
    <>
      <ActionMenu
        label={`Choose a room for ${device.name}`}
        className={hasWords ? "button home-place" : undefined}
        items={items}
      >
        <DoorOpen />
        {hasWords && "Choose a room"}
      </ActionMenu>
      {isNaming && (
        <NameDialog
          title={`New room for ${device.name}`}
          confirmLabel="Add"
          onConfirm={putInNewRoom}
          onClose={() => setNaming(false)}
        />
      )}
    </>
  );
}
