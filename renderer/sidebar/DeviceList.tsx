import { Pencil } from "lucide-react";
import { memo, useRef, type CSSProperties, type KeyboardEvent } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { DeviceIcon } from "../device/DeviceIcon.tsx";
import { timeAgo, useNow } from "../device/last-seen.ts";
import { replacingAddress } from "../navigation/history.ts";
import { useIsPhone } from "../navigation/use-is-phone.ts";
import { selectDevice, useDevices } from "../stores/devices.ts";
import { useEditedLanguages } from "../stores/drafts.ts";
import { IS_TOUCH } from "../ui/touch.ts";
import { makerAndModel } from "../ui/words.ts";
import { matchInWords, type Matches } from "./search.ts";
import { useRows } from "./use-rows.ts";

const DEVICE_HEIGHT = 56;
const NAME_HEIGHT = IS_TOUCH ? 46 : 30;

interface DeviceListProps {
  label: string;
  devices: readonly DeviceSummary[];
  matches?: Matches;
}

export function DeviceList({ label, devices, matches }: DeviceListProps) {
  // On a phone the list is a page of its own, and opens at the device that the person comes back from.
  const isOwnPage = useIsPhone();
  const selectedId = useDevices((state) => (state.page && !isOwnPage ? undefined : state.selectedId));
  const index = devices.findIndex(({ id }) => id === selectedId);
  const list = useRef<HTMLUListElement>(null);
  const rowHeight = devices[0]?.kind === "bare" ? NAME_HEIGHT : DEVICE_HEIGHT;
  const { indexes, pageSize, reveal } = useRows(list, devices, rowHeight, index);

  const moveTo = (id: string) => {
    if (isOwnPage) useDevices.setState({ selectedId: id });
    else if (index < 0) selectDevice(id);
    // Back must not lead through every device that the keys have passed.
    else replacingAddress(() => selectDevice(id));
  };
  const move = (event: KeyboardEvent) => {
    if (event.key === "Enter" && index >= 0 && selectedId) selectDevice(selectedId);
    const last = devices.length - 1;
    const targets: Record<string, number> = {
      ArrowDown: index + 1,
      ArrowUp: index - 1,
      PageDown: index + pageSize,
      PageUp: index - pageSize,
      Home: 0,
      End: last,
    };
    const wanted = targets[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    const target = Math.min(Math.max(wanted, 0), last);
    const device = devices[target];
    if (device) moveTo(device.id);
    reveal(target);
  };

  return (
    <ul
      ref={list}
      className="device-list"
      style={{ "--row-height": `${rowHeight}px`, "--rows": devices.length } as CSSProperties}
      role="listbox"
      aria-label={label}
      aria-activedescendant={index < 0 ? undefined : selectedId}
      tabIndex={0}
      onKeyDown={move}
    >
      {indexes.map((at) => {
        const device = devices[at];
        return (
          device && (
            <li
              key={device.id}
              id={device.id}
              style={{ top: at * rowHeight }}
              title={device.kind === "bare" ? device.name : undefined}
              role="option"
              aria-selected={at === index}
              aria-posinset={at + 1}
              aria-setsize={devices.length}
              onClick={() => selectDevice(device.id)}
            >
              <Cells device={device} match={matchInWords(matches?.get(device.id))} />
            </li>
          )
        );
      })}
    </ul>
  );
}

const LastSeen = ({ time }: { time: number }) => `Seen ${timeAgo(time, useNow())}`;

const Cells = memo(function Cells({ device, match }: { device: DeviceSummary; match?: string }) {
  const isEdited = useEditedLanguages(device.id).length > 0;
  if (device.kind === "bare") return <span className="small one-line">{device.name}</span>;
  return (
    <>
      <DeviceIcon device={device} />
      <div className="grow">
        <div className="strong one-line">{device.name}</div>
        <div className="muted small one-line">
          {match ?? (device.online ? makerAndModel(device) : <LastSeen time={device.lastSeen} />)}
        </div>
      </div>
      {isEdited && <Pencil className="unsaved-mark" role="img" aria-label="Unsaved changes" />}
      {device.online ? (
        <span className="dot online" role="img" aria-label="Online" />
      ) : (
        <span className="muted small">Offline</span>
      )}
    </>
  );
});
