import { IS_OWNER } from "../api/admission.ts";
import { MusicCards } from "./MusicSwitch.tsx";
import { NowPlaying } from "./NowPlaying.tsx";
import { OwnSpeakerCard } from "./OwnSpeakerCard.tsx";
import { QueueCard } from "./QueueCard.tsx";
import { RoomsCard } from "./RoomsCard.tsx";

export function PlayerPage() {
  return (
    <div className="page player-page">
      <h1 className="visually-hidden">Player</h1>
      <div className="tab-panel">
        <div className="column stack wide">
          <MusicCards />
          <NowPlaying />
          <QueueCard />
          <RoomsCard />
          {IS_OWNER && <OwnSpeakerCard />}
        </div>
      </div>
    </div>
  );
}
