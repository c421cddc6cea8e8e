import {
  ChevronRight,
  CircleAlert,
  OctagonAlert,
  PowerOff,
  ShieldAlert,
  ShieldEllipsis,
  TriangleAlert,
} from "lucide-react";
import { useId, useMemo, useState, type ReactNode } from "react";
import { useShallow } from "zustand/react/shallow";
import type { DeviceSummary, HomeLayout, LocalizedNotification } from "../../core/api/types.ts";
import { selectDevice, useDevices } from "../stores/devices.ts";
import { showCentre, useNotifications } from "../stores/notifications.ts";
import { openTab } from "../stores/tabs.ts";
import { concernOf, CONCERNS, placedIn, type Concern } from "./concerns.ts";
import { useHome } from "./store.ts";

/** More than these would push the house off a phone's screen. */
const FIRST_ROWS = 3;

const LOOKS: Record<Concern, { icon: ReactNode; words: string }> = {
  offline: { icon: <PowerOff />, words: "is offline." },
  failing: { icon: <CircleAlert />, words: "cannot be read." },
  locked: { icon: <ShieldEllipsis />, words: "is secured. Open it to connect." },
  "factory-passcode": { icon: <ShieldAlert />, words: "still has the factory passcode." },
};

interface Item {
  readonly key: string;
  readonly icon: ReactNode;
  readonly subject: string;
  readonly words: string;
  readonly isEmergency?: boolean;
  open(): void;
}

function notificationItem({ key, type, source, text }: LocalizedNotification): Item {
  const isEmergency = type === "emergency";
  const icon = isEmergency ? <OctagonAlert /> : <TriangleAlert />;
  return { key, icon, isEmergency, subject: `${source}:`, words: text, open: () => showCentre(true) };
}

function deviceItem({ id, name }: DeviceSummary, concern: Concern): Item {
  const open = () => {
    if (concern === "factory-passcode") openTab(id, "Settings");
    selectDevice(id);
  };
  return { key: id, subject: name, ...LOOKS[concern], open };
}

function useItems(layout: HomeLayout): Item[] {
  const devices = useDevices((state) => state.devices);
  const notifications = useNotifications((state) => state.notifications);
  const placed = useMemo(() => placedIn(layout), [layout]);
  const concerns = useHome(
    useShallow(({ cards, hasSearched }) =>
      devices.map((device) =>
        concernOf(device, { status: cards[device.id]?.status, isPlaced: placed.has(device.id), hasSearched }),
      ),
    ),
  );
  return [
    ...["emergency", "warning"]
      .flatMap((type) => notifications.filter((each) => each.type === type))
      .map(notificationItem),
    ...CONCERNS.flatMap((concern) =>
      devices.filter((_, at) => concerns[at] === concern).map((device) => deviceItem(device, concern)),
    ),
  ];
}

/** It takes no room while all is well. */
export function Attention({ layout }: { layout: HomeLayout }) {
  const items = useItems(layout);
  const [showsAll, setShowsAll] = useState(false);
  const titleId = useId();
  if (items.length === 0) return null;
  const isLong = items.length > FIRST_ROWS + 1;
  return (
    <section className="attention" aria-labelledby={titleId}>
      <h2 id={titleId}>Needs attention</h2>
      <ul>
        {(isLong && !showsAll ? items.slice(0, FIRST_ROWS) : items).map((item) => (
          <li key={item.key}>
            <button type="button" className={item.isEmergency ? "emergency" : undefined} onClick={item.open}>
              {item.icon}
              <span className="grow clamped">
                <span className="strong">{item.subject}</span> <span>{item.words}</span>
              </span>
              <ChevronRight />
            </button>
          </li>
        ))}
      </ul>
      {isLong && (
        <button
          type="button"
          className="attention-more strong"
          aria-expanded={showsAll}
          onClick={() => setShowsAll(!showsAll)}
        >
          {showsAll ? "Show fewer" : `Show ${items.length - FIRST_ROWS} more`}
        </button>
      )}
    </section>
  );
}
