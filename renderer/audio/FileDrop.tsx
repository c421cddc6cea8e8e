import { useState, type ReactNode } from "react";
import { MUSIC_EXTENSIONS } from "../../core/api/music-files.ts";
import { IS_OWNER } from "../api/admission.ts";
import { choiceOfDrop, choiceOfFiles, choiceOfFolder, choiceOfPath, type FileChoice } from "../api/files.ts";
import { outcomeOf } from "../api/outcome.ts";
import { shell } from "../api/shell.ts";
import { useAction } from "../api/use-action.ts";
import { noticeFailure } from "../stores/notices.ts";
import { FileInput } from "../ui/FileInput.tsx";
import { Problem } from "../ui/Problem.tsx";

const ACCEPTED = ["audio/*", ...MUSIC_EXTENSIONS.map((extension) => `.${extension}`)].join();

export interface Choosers {
  /** Earlier files are still being added. */
  readonly isBusy: boolean;
  files(): void;
  folder(): void;
}

interface FileDropProps {
  onChoose(choice: FileChoice): Promise<unknown>;
  children(choose: Choosers): ReactNode;
}

/** Takes music files, folders and playlists that are dropped on it, or chosen through its children. */
export function FileDrop({ onChoose, children }: FileDropProps) {
  const [filePicker, setFilePicker] = useState<HTMLInputElement | null>(null);
  const [folderPicker, setFolderPicker] = useState<HTMLInputElement | null>(null);
  const [isDraggedOver, setDraggedOver] = useState(false);
  const [earlier, setEarlier] = useState<Promise<unknown>>(() => Promise.resolve());
  const action = useAction();

  /** What comes during an upload waits for its turn. */
  function take(choice: FileChoice): void {
    const adding = earlier.then(() => onChoose(choice));
    setEarlier(outcomeOf(adding));
    if (action.isBusy) void noticeFailure(adding);
    else action.run(() => adding);
  }
  async function chooseFolder(): Promise<void> {
    if (!shell) return folderPicker?.click();
    const path = await shell.chooseFolder();
    if (path !== undefined) take(choiceOfPath(path));
  }
  return (
    <div
      className={isDraggedOver ? "file-drop stack active" : "file-drop stack"}
      onDragOver={({ dataTransfer }) => setDraggedOver(IS_OWNER && dataTransfer.types.includes("Files"))}
      onDragLeave={() => setDraggedOver(false)}
      onDrop={({ dataTransfer }) => {
        setDraggedOver(false);
        const choice = IS_OWNER && choiceOfDrop(dataTransfer);
        if (choice) take(choice);
      }}
    >
      {children({
        isBusy: action.isBusy,
        files: () => filePicker?.click(),
        folder: () => void chooseFolder(),
      })}
      <Problem error={action.error} />
      <FileInput
        ref={setFilePicker}
        multiple
        accept={ACCEPTED}
        onChoose={(files) => take(choiceOfFiles(files))}
      />
      <FileInput ref={setFolderPicker} takesFolder onChoose={(files) => take(choiceOfFolder(files))} />
    </div>
  );
}
