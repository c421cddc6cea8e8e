import { Star } from "lucide-react";
import { useId, type CSSProperties } from "react";
import { useFirstDevices } from "../device/use-first-devices.tsx";
import { matchInWords, type Matches } from "../sidebar/search.ts";
import { DeviceCard } from "./DeviceCard.tsx";
import type { Section } from "./sections.ts";

const MANY_CARDS = 40;

/** Small rooms stand side by side in a wide window. */
export function Rooms({ sections, matches }: { sections: readonly Section[]; matches?: Matches }) {
  const hasRooms = sections.some(({ room }) => room);
  const count = sections.reduce((sum, { devices }) => sum + devices.length, 0);
  return (
    <div className={count > MANY_CARDS ? "home-rooms many" : "home-rooms"}>
      {sections.map(
        (section) =>
          section.devices.length > 0 && (
            <Room key={section.key} section={section} matches={matches} hasRooms={hasRooms} />
          ),
      )}
    </div>
  );
}

interface RoomProps {
  section: Section;
  matches?: Matches;
  hasRooms: boolean;
}

function Room({ section: { title, kind, devices }, matches, hasRooms }: RoomProps) {
  const titleId = useId();
  const { shown, more } = useFirstDevices(devices, []);
  return (
    <section
      className={`home-section ${kind}`}
      style={{ "--cards": shown.length } as CSSProperties}
      aria-labelledby={titleId}
    >
      <div className="home-heading">
        {kind === "favourites" && <Star />}
        <h2 id={titleId} className="one-line">
          {title}
        </h2>
      </div>
      <ul className="home-cards">
        {shown.map((device) => (
          <DeviceCard
            key={device.id}
            device={device}
            note={matchInWords({ otherName: matches?.get(device.id)?.otherName })}
            isUnplaced={kind === "unplaced" && hasRooms}
          />
        ))}
      </ul>
      {more}
    </section>
  );
}
