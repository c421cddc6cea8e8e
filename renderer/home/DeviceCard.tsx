import { CircleAlert, ShieldEllipsis, TriangleAlert } from "lucide-react";
import { memo, type CSSProperties, type ReactNode } from "react";
import type { CardReading, DeviceCard as Card, DeviceSummary, Entity } from "../../core/api/types.ts";
import type { Glance } from "../appliance/glance.ts";
import { GlanceIcon } from "../appliance/icons.tsx";
import { DeviceIcon } from "../device/DeviceIcon.tsx";
import { timeAgo, useNow } from "../device/last-seen.ts";
import { UNDERGOING } from "../device/undergoing.ts";
import { readingInWords } from "../entities/readings.ts";
import { selectDevice } from "../stores/devices.ts";
import { makerAndModel, undirected } from "../ui/words.ts";
import { figureOf, summarizeAppliance, type Figure } from "./appliance-summary.ts";
import { controlOf, isLit } from "./card-words.ts";
import { PlayButton, PowerSwitch, Sliders } from "./CardControls.tsx";
import { PlaceMenu } from "./PlaceMenu.tsx";
import { useHome } from "./store.ts";
import { useMusic, type Music } from "./use-music.ts";

const WHITE = "#ffffff";

interface DeviceCardProps {
  device: DeviceSummary;
  /** Why a search has found it, if its name does not show that. */
  note?: string;
  /** Offers the rooms, for a device that is in none. */
  isUnplaced: boolean;
}

export const DeviceCard = memo(function DeviceCard({ device, note, isUnplaced }: DeviceCardProps) {
  const { id, name, online } = device;
  const card = useHome(({ cards }) => (online ? cards[id] : undefined));
  const music = useMusic(id);
  const { controls = [], readings = [] } = card?.status === "ready" || card?.status === "loading" ? card : {};
  const appliance = summarizeAppliance(readings);
  const headline = appliance ? undefined : headlineOf(readings, controls);
  const figures = appliance?.figures ?? readings.filter((reading) => reading !== headline).map(figureOf);
  const glance = appliance?.glance;
  const power = controlOf(controls, "power", "switch");
  const color = controlOf(controls, "color", "color")?.value ?? WHITE;
  const look = [!online && "offline", isLit(controls) && "lit", online && music?.isSounding && "sounding"];
  return (
    <li
      className={["card home-card", ...look.filter(Boolean)].join(" ")}
      style={color === WHITE ? undefined : ({ "--glow": color } as CSSProperties)}
      data-tone={isLit(controls) ? undefined : appliance?.tone}
      aria-label={name}
    >
      <div className="home-card-head">
        <DeviceIcon device={device} stateIcon={glance && <GlanceIcon glance={glance} />} />
        <div className="grow">
          <button type="button" className="home-open strong" onClick={() => selectDevice(id)}>
            <span className="clamped">{name}</span>
          </button>
          <div className={glance ? "muted small clamped" : "muted small one-line"}>
            {statusOf(device, card, music, glance) ?? describe(device, headline)}
          </div>
        </div>
        {power && <PowerSwitch device={device} entity={power} />}
        {online && music?.canPause && <PlayButton device={device} music={music} />}
      </div>
      {note && <p className="home-note small one-line">{note}</p>}
      {card?.alert && (
        <p className="home-alert small" data-tone={card.alert.severity === "alarm" ? "alarm" : "caution"}>
          <TriangleAlert />
          <span className="clamped">{undirected(card.alert.text)}</span>
        </p>
      )}
      <Sliders device={device} controls={controls} />
      {figures.length > 0 && <Figures figures={figures} />}
      {isUnplaced && <PlaceMenu device={device} hasWords />}
    </li>
  );
});

const LastSeen = ({ time }: { time: number }) => `Offline · seen ${timeAgo(time, useNow())}`;

function statusOf(
  device: DeviceSummary,
  card: Card | undefined,
  music: Music | undefined,
  glance: Glance | undefined,
): ReactNode {
  if (device.undergoing) return UNDERGOING[device.undergoing];
  if (!device.online) return <LastSeen time={device.lastSeen} />;
  // "Locked" would be taken for the state of a door.
  if (card?.status === "locked") return <Trouble icon={<ShieldEllipsis />}>Open to connect</Trouble>;
  if (card?.status === "failing") return <Trouble icon={<CircleAlert />}>Cannot be read</Trouble>;
  if (music) return music.words;
  if (card?.status === "loading") return "Connecting…";
  if (glance) return <GlanceLine glance={glance} />;
  const power = controlOf(card?.controls, "power", "switch");
  if (power) return power.value ? "On" : "Off";
  return controlOf(card?.controls, "volume", "number") ? "Nothing playing" : undefined;
}

/** A state in words needs the most room, so it goes under the name, unless that line is a lamp's or a speaker's. */
const headlineOf = (
  readings: readonly CardReading[],
  controls: readonly Entity[],
): CardReading | undefined =>
  controls.length > 0 ? undefined : readings.find(({ type }) => type === "text" || type === "choice");

const GlanceLine = ({ glance: { headline, detail, isOld } }: { glance: Glance }) => (
  <>
    <span className={isOld ? undefined : "home-glance strong"}>{headline}</span>
    {detail && ` · ${detail}`}
  </>
);

function describe(device: DeviceSummary, headline: CardReading | undefined): ReactNode {
  if (!headline) return makerAndModel(device);
  return (
    <span className="home-headline">
      <span className="one-line">{figureOf(headline).title}</span>
      <span>: </span>
      <span className="one-line strong">{readingInWords(headline)}</span>
    </span>
  );
}

const Trouble = ({ icon, children }: { icon: ReactNode; children: string }) => (
  <span className="home-trouble">
    {icon}
    {children}
  </span>
);

function Figures({ figures }: { figures: readonly Figure[] }) {
  return (
    <dl className="home-readings">
      {figures.map(({ key, title, words, isAvailable }) => (
        <div key={key} className={isAvailable ? undefined : "muted"}>
          <dt className="muted one-line">{title}</dt>
          <dd className="one-line">{words}</dd>
        </div>
      ))}
    </dl>
  );
}
