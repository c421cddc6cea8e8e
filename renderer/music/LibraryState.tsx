// What the library's tabs show before there is music, and while it is read.
import { Library, Unplug } from "lucide-react";
import type { ReactNode } from "react";
import type { ChosenMusicFolder, MusicScanProgress, MusicStatus } from "../../core/api/types.ts";
import { IS_OWNER } from "../api/admission.ts";
import { Spinner } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { counted, dotted, numberInWords, undirected } from "../ui/words.ts";
import { AddFolderButton } from "./AddFolder.tsx";
import { useMusic } from "./store.ts";

export function progressInWords({ found, toRead, read }: MusicScanProgress): string {
  if (toRead === undefined) return `Looking for music… ${counted(found, "file")} so far`;
  return `Reading ${numberInWords(read)} of ${counted(toRead, "file")}…`;
}

/** The one problem of a folder that is not there is the folder itself. */
export const unreadableIn = ({ isAvailable, problemCount }: ChosenMusicFolder): number =>
  isAvailable ? problemCount : 0;

const progressOf = (status: MusicStatus | undefined): MusicScanProgress | undefined =>
  status?.folders.find(({ progress }) => progress)?.progress;

export function libraryInWords(status: MusicStatus | undefined): string {
  const progress = progressOf(status);
  if (progress) return progressInWords(progress);
  if (!status?.trackCount) return "Albums and radio";
  const problemCount = status.folders.reduce((sum, folder) => sum + unreadableIn(folder), 0);
  return dotted(
    counted(status.albumCount, "album"),
    counted(status.trackCount, "track"),
    problemCount > 0 && `${counted(problemCount, "file")} left out`,
  );
}

export function ReadingProgress() {
  const progress = useMusic(({ status }) => progressOf(status));
  if (!progress) return null;
  const { read, toRead } = progress;
  return (
    <progress aria-label="Reading the music" max={toRead} value={toRead === undefined ? undefined : read} />
  );
}

export function RequireFolder({ children }: { children: ReactNode }) {
  const hasFolders = useMusic(({ status }) => status && status.folders.length > 0);
  if (hasFolders === undefined) return null;
  if (hasFolders) return children;
  if (!IS_OWNER) {
    return (
      <Placeholder icon={<Library />} tone="absent" title="There is no music yet">
        Add a music folder on the computer that runs Joynery, in the app or with{" "}
        <code>joynery music add</code>.
      </Placeholder>
    );
  }
  return (
    <Placeholder icon={<Library />} title="Bring your music" action={<AddFolderButton tone="primary" />}>
      Show Joynery the folders that hold your albums, and play them in any room. FLAC, MP3 and most other
      formats will do, and your files are never changed.
    </Placeholder>
  );
}

export function NoMusic() {
  const isReading = useMusic(({ status }) => progressOf(status) !== undefined);
  if (isReading) {
    return (
      <Placeholder icon={<Spinner />} title="Reading your music…">
        Albums appear here as they are found.
      </Placeholder>
    );
  }
  return (
    <Placeholder icon={<Library />} tone="absent" title="No music was found" action={<AddFolderButton />}>
      The Folders tab shows where Joynery has looked, and what it could not read.
    </Placeholder>
  );
}

export function UnavailableFolders() {
  const folders = useMusic(({ status }) => status?.folders) ?? [];
  return folders
    .filter(({ isAvailable }) => !isAvailable)
    .map(({ id, name }) => (
      <p key={id} className="callout warning">
        <Unplug />
        The folder “{undirected(name)}” cannot be reached. Its music plays again when its drive is back.
      </p>
    ));
}
