import { Disc3, Folder, Library, ListMusic, MicVocal, MonitorSpeaker, RadioTower } from "lucide-react";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Button } from "../ui/Button.tsx";
import { PageIcon } from "../ui/PageHeader.tsx";
import { Problem } from "../ui/Problem.tsx";
import { TabbedPage, type PageTab } from "../ui/TabbedPage.tsx";
import { FolderDialog } from "./AddFolder.tsx";
import { AlbumsTab } from "./Albums.tsx";
import { FoldersTab } from "./Folders.tsx";
import { Layers } from "./Layers.tsx";
import {
  UnavailableFolders,
  libraryInWords,
  NoMusic,
  RequireFolder,
  ReadingProgress,
} from "./LibraryState.tsx";
import * as lists from "./lists.ts";
import { LiveSoundTab } from "./LiveSound.tsx";
import { PlaylistDialog } from "./PlaylistDialog.tsx";
import { PlaylistsTab } from "./Playlists.tsx";
import { RadioTab } from "./Radio.tsx";
import { RoomsDialog } from "./RoomsDialog.tsx";
import { SearchBox } from "./Search.tsx";
import { showTab, useMusic } from "./store.ts";
import { ArtistGrid } from "./Tiles.tsx";

const ALBUMS = (
  <RequireFolder>
    <UnavailableFolders />
    <AlbumsTab />
  </RequireFolder>
);
const ARTISTS = (
  <RequireFolder>
    <UnavailableFolders />
    <ArtistGrid list={lists.artists()} empty={<NoMusic />} />
  </RequireFolder>
);
const FOLDERS = (
  <RequireFolder>
    <FoldersTab />
  </RequireFolder>
);

const TABS: readonly PageTab[] = [
  { name: "Albums", Icon: Disc3, content: ALBUMS },
  { name: "Artists", Icon: MicVocal, content: ARTISTS },
  { name: "Folders", Icon: Folder, content: FOLDERS },
  { name: "Playlists", Icon: ListMusic, content: <PlaylistsTab /> },
  { name: "Radio", Icon: RadioTower, content: <RadioTab /> },
  ...(IS_OWNER ? [{ name: "Live", Icon: MonitorSpeaker, content: <LiveSoundTab /> }] : []),
].map((tab) => ({ ...tab, content: <Layers tab={tab.name}>{tab.content}</Layers> }));

export function MusicPage() {
  const { error, isLoading, reload } = useSubscription(api.music.watch, {}, { onEvent: lists.updateStatus });
  const subtitle = useMusic(({ status }) => libraryInWords(status));
  const retry = (
    <Button isBusy={isLoading} onClick={reload}>
      Try again
    </Button>
  );
  return (
    <div className="music">
      <ReadingProgress />
      <TabbedPage
        id="music"
        icon={
          <PageIcon>
            <Library />
          </PageIcon>
        }
        title="Music"
        subtitle={subtitle}
        status={<SearchBox />}
        tabs={TABS}
        onChoose={showTab}
      />
      <Problem error={error} action={retry} />
      <OpenDialog />
    </div>
  );
}

function OpenDialog() {
  const dialog = useMusic((state) => state.dialog);
  if (dialog?.kind === "folder") return <FolderDialog />;
  if (dialog?.kind === "rooms") return <RoomsDialog {...dialog} />;
  return dialog && <PlaylistDialog {...dialog} />;
}
