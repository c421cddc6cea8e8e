import { Check, LayoutGrid, Search, SearchX } from "lucide-react";
import { useDeferredValue, useMemo, useRef, useState } from "react";
import type { HomeLayout } from "../../core/api/types.ts";
import { NoDevices } from "../device/NoDevices.tsx";
import { useScrollMemory } from "../music/use-scroll-memory.ts";
import { useBackToClose } from "../navigation/history.ts";
import { SceneBar } from "../scenes/SceneBar.tsx";
import { matching, useMatches, type Matches } from "../sidebar/search.ts";
import { useDevices } from "../stores/devices.ts";
import { isSounding, usePlayer } from "../stores/player.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { ActionRow } from "../ui/Card.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { counted, dotted } from "../ui/words.ts";
import { Arrange } from "./Arrange.tsx";
import { Attention } from "./Attention.tsx";
import { isLit } from "./card-words.ts";
import { Rooms } from "./Rooms.tsx";
import { sectionsOf, type Section } from "./sections.ts";
import { useFollowHome, useHome } from "./store.ts";

const setSearch = (search: string): void => useHome.setState({ search });

export function HomePage() {
  useFollowHome();
  const hasDevices = useDevices(({ devices }) => devices.length > 0);
  const layout = useHome((state) => state.layout);
  if (!hasDevices) return <NoDevices />;
  return layout && <House layout={layout} />;
}

function House({ layout }: { layout: HomeLayout }) {
  const devices = useDevices((state) => state.devices);
  const sections = useMemo(() => sectionsOf(layout, devices), [layout, devices]);
  const [isArranging, setArranging] = useState(false);
  useBackToClose(isArranging, () => setArranging(false));
  const typed = useHome((state) => state.search);
  const scroller = useRef<HTMLDivElement>(null);
  useScrollMemory(scroller, isArranging ? "arranging the home" : "home");

  return (
    <div className={isArranging ? "page home arranging" : "page home"}>
      <div ref={scroller} className="tab-panel">
        <header className="home-header">
          <div className="home-column">
            <div className="home-title">
              <h1>Home</h1>
              <p className="muted one-line">{isArranging ? "Saved as you go" : <Summary />}</p>
            </div>
            {!isArranging && (
              <div className="with-icon home-search">
                <Search />
                <input
                  type="search"
                  aria-label="Find a device or room"
                  placeholder="Find a device or room"
                  maxLength={256}
                  value={typed}
                  onChange={({ target }) => {
                    setSearch(target.value);
                    scroller.current?.scrollTo({ top: 0 });
                  }}
                />
              </div>
            )}
            <Button
              tone={isArranging ? "primary" : "plain"}
              icon={isArranging ? <Check /> : <LayoutGrid />}
              onClick={() => setArranging(!isArranging)}
            >
              {isArranging ? "Done" : "Arrange"}
            </Button>
          </div>
        </header>
        <div className="home-column stack wide">
          {isArranging ? (
            <Arrange sections={sections} />
          ) : (
            <Overview
              layout={layout}
              sections={sections}
              typed={typed}
              onArrange={() => setArranging(true)}
            />
          )}
        </div>
      </div>
    </div>
  );
}

interface OverviewProps {
  layout: HomeLayout;
  sections: readonly Section[];
  typed: string;
  onArrange(): void;
}

function Overview({ layout, sections, typed, onArrange }: OverviewProps) {
  const search = useMatches(typed);
  // Hundreds of cards may come back with one key, which must not hold up the next.
  const matches = useDeferredValue(search.matches);
  const shown = useMemo(() => (matches ? foundIn(sections, matches) : sections), [sections, matches]);
  const count = shown.reduce((sum, { devices }) => sum + devices.length, 0);
  return (
    <>
      {!matches && (
        <>
          <Attention layout={layout} />
          <SceneBar />
          {layout.rooms.length === 0 && <Invitation onAccept={onArrange} />}
        </>
      )}
      {count > 0 ? (
        <Rooms sections={shown} matches={matches} />
      ) : (
        <NothingFound isReading={search.isReading} />
      )}
      <p className="visually-hidden" role="status">
        {matches && !search.isReading && `${counted(count, "device")} found.`}
      </p>
    </>
  );
}

/** Each device once, in its room. */
const foundIn = (sections: readonly Section[], matches: Matches): Section[] =>
  sections
    .filter(({ kind }) => kind !== "favourites")
    .map((section) => ({ ...section, devices: matching(section.devices, matches) }));

function Summary() {
  const total = useDevices(({ devices }) => devices.length);
  const online = useDevices(({ devices }) => devices.filter((device) => device.online).length);
  const lights = useHome(
    ({ cards }) =>
      Object.values(cards).filter((card) => card?.status === "ready" && isLit(card.controls)).length,
  );
  const speakers = usePlayer(
    ({ players }) => players.filter(isSounding).flatMap((each) => each.speakers).length,
  );
  return dotted(
    online === total ? counted(total, "device") : `${online} of ${counted(total, "device")} online`,
    lights > 0 && `${counted(lights, "light")} on`,
    speakers > 0 && `${speakers} playing`,
  );
}

function Invitation({ onAccept }: { onAccept(): void }) {
  return (
    <div className="card">
      <ActionRow title="Make it your home" hint="Put devices in rooms, and star those that you use most.">
        <Button onClick={onAccept}>Add rooms</Button>
      </ActionRow>
    </div>
  );
}

function NothingFound({ isReading }: { isReading: boolean }) {
  if (isReading) return <Placeholder icon={<Spinner />} title="Asking devices for their other names" />;
  const showAll = <Button onClick={() => setSearch("")}>Show all</Button>;
  return (
    <Placeholder icon={<SearchX />} tone="absent" title="Nothing matches" action={showAll}>
      Try a name in any language, a room, a maker or a model.
    </Placeholder>
  );
}
