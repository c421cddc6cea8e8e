// The edits that the home screen asks for. A failure is a notice.
import type { DeviceSummary, HomeRoom } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { addNotice, noticeFailure } from "../stores/notices.ts";
import { undirected } from "../ui/words.ts";
import { roomOf } from "./sections.ts";
import { useHome } from "./store.ts";

const TOPIC = "arranging the home";

export type Step = -1 | 1;

/** Where a card is shown. */
export type List = "favourites" | "room" | "unplaced";

export async function putInRoom(device: DeviceSummary, room: Pick<HomeRoom, "id" | "name"> | undefined) {
  const { ok } = await noticeFailure(api.home.place({ id: device.id, room: room?.id ?? null }), TOPIC);
  // Its card may have gone out of sight.
  const message = `${device.name} is in ${room ? undirected(room.name) : "no room"}.`;
  if (ok) addNotice({ tone: "success", message, topic: TOPIC });
}

export function setFavourite(id: string, isFavourite: boolean): void {
  void noticeFailure(isFavourite ? api.home.addFavourite({ id }) : api.home.removeFavourite({ id }), TOPIC);
}

/** Puts a device before another of a room, or of the favourites if there is no room. */
export function putBefore(id: string, room: string | undefined, before: string | null) {
  const request = room ? api.home.place({ id, room, before }) : api.home.addFavourite({ id, before });
  return noticeFailure(request, TOPIC);
}

export function stepDevice({ id, name }: DeviceSummary, list: List, step: Step): void {
  const { layout } = useHome.getState();
  const room = list === "room" ? roomOf(layout, id) : undefined;
  const ids = (list === "room" ? room?.devices : layout?.favourites) ?? [];
  void stepAmong(ids, { id, name }, step, (before) => putBefore(id, room?.id, before));
}

export function stepRoom(room: HomeRoom, step: Step): void {
  const ids = useHome.getState().layout?.rooms.map(({ id }) => id) ?? [];
  void stepAmong(ids, room, step, (before) =>
    noticeFailure(api.home.moveRoom({ room: room.id, before }), TOPIC),
  );
}

async function stepAmong(
  ids: readonly string[],
  { id, name }: { id: string; name: string },
  step: Step,
  move: (before: string | null) => Promise<{ ok: boolean }>,
): Promise<void> {
  const to = ids.indexOf(id) + step;
  if (!ids.includes(id) || to < 0 || to >= ids.length) return;
  const { ok } = await move(ids.filter((each) => each !== id)[to] ?? null);
  if (ok) useHome.setState({ lastMove: `${name} is now number ${to + 1} of ${ids.length}.` });
}
