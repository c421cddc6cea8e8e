// Which speakers and saved groups are offered, and under what id.
import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { isGroupSelected, isSelected, isSpeaker, type DlnaChoices } from "../../api/bridge-contract.ts";
import type { DeviceSummary, SavedGroup } from "../../api/types.ts";
import { fold } from "../../base/fold.ts";
import { machineId } from "../../base/machine-id.ts";

/** A chosen speaker or group. */
export interface Room {
  /** It outlasts a restart, and a speaker's new name. */
  readonly key: string;
  readonly name: string;
  readonly manufacturer: string;
  readonly model: string;
  /** Those of its speakers that are online. Without any, it is not offered. */
  readonly speakerIds: readonly string[];
}

export function chosenRooms(
  devices: readonly DeviceSummary[],
  groups: readonly SavedGroup[],
  choices: DlnaChoices,
): Room[] {
  const speakers = devices.filter(isSpeaker);
  const onlineIds = new Set(speakers.filter(({ online }) => online).map(({ id }) => id));
  const online = (members: readonly { readonly id: string | undefined }[]): string[] =>
    members.flatMap(({ id }) => (id !== undefined && onlineIds.has(id) ? id : []));
  const ofSpeakers = speakers
    .filter(({ id }) => isSelected(choices.speakers, id))
    .map((speaker) => ({
      key: `speaker ${speaker.id}`,
      name: speaker.name,
      manufacturer: speaker.manufacturer || "Joynery",
      model: speaker.model || "AllJoyn speaker",
      speakerIds: online([speaker]),
    }));
  const ofGroups = groups
    .filter(({ name }) => isGroupSelected(choices, name))
    .map((group) => ({
      key: `group ${fold(group.name)}`,
      name: group.name,
      manufacturer: "Joynery",
      model: "Speaker group",
      speakerIds: online(group.speakers),
    }));
  return [...ofGroups, ...ofSpeakers];
}

/** Two computers that offer the same speaker are two renderers. A host name can change with the network. */
export function uuidOf({ key }: Pick<Room, "key">, machine = machineId() || hostname()): string {
  const hex = createHash("sha256").update(["Joynery DLNA", machine, key].join("\n")).digest("hex");
  // The version and the variant are those of a UUID that is made from a name.
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-5$3-8$4-$5");
}
