import { Pencil, Plus, Trash2 } from "lucide-react";
import { useId, useState } from "react";
import type { HomeRoom } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useFirstDevices } from "../device/use-first-devices.tsx";
import { Button, IconButton } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { NameDialog } from "../ui/NameDialog.tsx";
import { undirected } from "../ui/words.ts";
import { stepRoom } from "./arrange.ts";
import { ArrangeRow } from "./ArrangeRow.tsx";
import type { Section } from "./sections.ts";
import { StepButtons } from "./StepButtons.tsx";
import { useHome } from "./store.ts";
import { useDropProps } from "./use-drag.ts";

const WHEN_EMPTY = {
  favourites: "A device with a star is also shown at the top.",
  room: "Use a device's door button to put it here.",
  unplaced: "Every device is in a room.",
};

/** The home screen as lists that can be edited. */
export function Arrange({ sections }: { sections: readonly Section[] }) {
  const [isAdding, setAdding] = useState(false);
  const lastMove = useHome((state) => state.lastMove);
  const rooms = sections.filter(({ room }) => room);
  const draw = (section: Section) => (
    <ArrangeSection
      key={section.key}
      section={section}
      isFirst={section === rooms[0]}
      isLast={section === rooms.at(-1)}
    />
  );
  return (
    <div className="stack wide arrange">
      {sections.filter(({ kind }) => kind !== "unplaced").map(draw)}
      <Button className="arrange-add" icon={<Plus />} onClick={() => setAdding(true)}>
        Add a room
      </Button>
      {sections.filter(({ kind }) => kind === "unplaced").map(draw)}
      <p className="visually-hidden" role="status">
        {lastMove}
      </p>
      {isAdding && (
        <NameDialog
          title="New room"
          confirmLabel="Add"
          onConfirm={(name) => api.home.addRoom({ name })}
          onClose={() => setAdding(false)}
        />
      )}
    </div>
  );
}

interface Ends {
  isFirst: boolean;
  isLast: boolean;
}

function ArrangeSection({ section, ...ends }: Ends & { section: Section }) {
  const { title, kind, room, devices } = section;
  const titleId = useId();
  const { shown, more } = useFirstDevices(devices, []);
  return (
    <section className="home-section" aria-labelledby={titleId} {...useDropProps(section)}>
      <div className="home-heading">
        <h2 id={titleId} className="grow one-line">
          {title}
        </h2>
        {room && <RoomTools room={room} {...ends} />}
      </div>
      <ul className="card">
        {shown.map((device, at) => (
          <ArrangeRow
            key={device.id}
            device={device}
            list={kind}
            isFirst={at === 0}
            isLast={at === devices.length - 1}
          />
        ))}
        {devices.length === 0 && <li className="row muted">{WHEN_EMPTY[kind]}</li>}
      </ul>
      {more}
    </section>
  );
}

function RoomTools({ room, ...ends }: Ends & { room: HomeRoom }) {
  const [asking, setAsking] = useState<"rename" | "delete">();
  const name = undirected(room.name);
  const close = () => setAsking(undefined);
  return (
    <>
      <IconButton label={`Rename ${name}`} onClick={() => setAsking("rename")}>
        <Pencil />
      </IconButton>
      <IconButton label={`Delete ${name}`} onClick={() => setAsking("delete")}>
        <Trash2 />
      </IconButton>
      <StepButtons name={name} {...ends} onStep={(step) => stepRoom(room, step)} />
      {asking === "rename" && (
        <NameDialog
          title={`Rename ${name}`}
          confirmLabel="Rename"
          name={room.name}
          onConfirm={(typed) => api.home.renameRoom({ room: room.id, name: typed })}
          onClose={close}
        />
      )}
      {asking === "delete" && (
        <Dialog
          title={`Delete ${name}?`}
          confirmLabel="Delete"
          isDangerous
          onConfirm={() => api.home.deleteRoom({ room: room.id })}
          onClose={close}
        >
          <p className="muted">Its devices stay on the home screen, in no room.</p>
        </Dialog>
      )}
    </>
  );
}
