import { useEffect, useState } from "react";
import type { DeviceSummary, SpeakerCommand, SpeakerView } from "../../core/api/types.ts";
import { IS_OWNER } from "../api/admission.ts";
import type { FileChoice } from "../api/files.ts";
import { useAction } from "../api/use-action.ts";
import { FileDrop, type Choosers } from "../audio/FileDrop.tsx";
import { QueueTools } from "../audio/QueueTools.tsx";
import { TrackList } from "../audio/TrackList.tsx";
import { noticeFailure, withdrawNotice } from "../stores/notices.ts";
import { noticeLeftOut, offerUndo, tracksInWords } from "../stores/queue.ts";
import { Button } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import type { RunCommand } from "./types.ts";

interface PlaylistProps {
  device: DeviceSummary;
  view: SpeakerView;
  run: RunCommand;
}

export function PlaylistCard({ device, view: { playlist, servesFiles }, run }: PlaylistProps) {
  const action = useAction();
  const [url, setUrl] = useState("");
  const send = (command: SpeakerCommand) => noticeFailure(run(command), `command ${device.id}`);
  const undoTopic = `playlist ${device.id}`;
  // What was removed is kept only as long as the session, which this card holds open.
  useEffect(() => () => withdrawNotice(undoTopic), [undoTopic]);
  const remove = async (command: SpeakerCommand, items: SpeakerView["playlist"]) => {
    const [first] = items;
    const { ok } = await send(command);
    if (!ok || !first) return;
    const what = tracksInWords(items.map(({ title }) => title));
    const undo = () => run({ kind: "undo", item: first.key });
    offerUndo(undoTopic, `Removed ${what} from the playlist of ${device.name}.`, undo);
  };
  const isEmpty = playlist.length === 0;
  const sendFiles = async (choice: FileChoice) => {
    const located = await choice();
    await run({ kind: isEmpty ? "play-files" : "add-files", files: [...located.files] });
    noticeLeftOut(located);
  };
  const sendUrl = (kind: "play-url" | "add-url") =>
    action.run(
      () => run({ kind, url }),
      () => setUrl(""),
    );

  const tools = (choose: Choosers) => (
    <QueueTools
      choose={choose}
      verb={isEmpty ? "Play" : "Add"}
      onClear={isEmpty ? undefined : () => void remove({ kind: "clear" }, playlist)}
    />
  );
  return (
    <FileDrop onChoose={sendFiles}>
      {(choose) => (
        <>
          <Card title="Playlist" tools={tools(choose)}>
            {isEmpty && (
              <p className="row muted empty-row">
                {IS_OWNER ? "Drop music files, folders or playlists here." : "The playlist is empty."}
              </p>
            )}
            <TrackList
              tracks={playlist.map((item) => ({ ...item, id: item.key }))}
              currentId={playlist.find(({ isCurrent }) => isCurrent)?.key}
              onPlay={(item) => void send({ kind: "play", item })}
              onMove={(item, to) => void send({ kind: "move", item, to })}
              onRemove={(item) =>
                void remove(
                  { kind: "remove", item },
                  playlist.filter(({ key }) => key === item),
                )
              }
            />
            <form
              className="row card-footer allplay-url"
              onSubmit={(event) => {
                event.preventDefault();
                if (url !== "") sendUrl(isEmpty ? "play-url" : "add-url");
              }}
            >
              <input
                aria-label="Web address"
                placeholder="Web address of a file or a radio stream"
                inputMode="url"
                spellCheck={false}
                value={url}
                onChange={({ target }) => setUrl(target.value)}
              />
              <Button disabled={url === ""} onClick={() => sendUrl("add-url")}>
                Add
              </Button>
              <Button disabled={url === ""} onClick={() => sendUrl("play-url")}>
                Play now
              </Button>
              {servesFiles && (
                <p className="muted small">Files from this computer play only while Joynery runs.</p>
              )}
            </form>
          </Card>
          <Problem error={action.error} />
        </>
      )}
    </FileDrop>
  );
}
