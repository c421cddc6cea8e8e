// For requests that a paired browser may make with some arguments, and not with others.
import { parseUrl } from "../../base/url.ts";
import { kindOf } from "../../controller/settings/field-kinds.ts";
import type { SpeakerCommand } from "../../services/allplay/commands.ts";
import type { Json } from "../../wire/json-values.ts";
import type { PlaySource } from "../play-sources.ts";
import type { Verdict } from "./verdict.ts";

/** Their members take or give passcodes and Wi-Fi passwords. */
const INTERFACES_WITH_SECRETS = ["org.alljoyn.Config", "org.alljoyn.Onboarding"];

export function forFields(fields: readonly (readonly [key: string, value: Json])[]): Verdict {
  return fields.some(([key, value]) => kindOf(key, value) === "secret") ? "secret" : "allowed";
}

export function forMember(member: { readonly interface: string; readonly name: string }): Verdict {
  return INTERFACES_WITH_SECRETS.includes(member.interface) ? "secret" : forFields([[member.name, ""]]);
}

/** The player itself takes only web addresses. */
export const forAddress = (address: string): Verdict => (parseUrl(address)?.password ? "secret" : "allowed");

function forSource(source: PlaySource): Verdict {
  switch (source.kind) {
    case "library":
    case "station":
    case "stream":
      return "allowed";
    case "url":
      return forAddress(source.url) === "secret" ? "secret" : forAddress(source.coverUrl ?? "");
    case "file":
    case "raw":
      return "files";
    case "capture":
      return "sound";
  }
}

export function forSources(sources: readonly PlaySource[]): Verdict {
  // TLS lifts `secret`, so that must not hide another refusal.
  const isFinal = (verdict: Verdict): boolean => verdict !== "allowed" && verdict !== "secret";
  const refused = sources.find((source) => isFinal(forSource(source)));
  if (refused) return forSource(refused);
  return sources.some((source) => forSource(source) === "secret") ? "secret" : "allowed";
}

export function forSpeakerCommand(command: SpeakerCommand): Verdict {
  switch (command.kind) {
    case "play":
    case "pause":
    case "stop":
    case "next":
    case "previous":
    case "seek":
    case "loop":
    case "shuffle":
    case "input":
    case "move":
    case "remove":
    case "clear":
    case "undo":
    case "zone":
    case "dissolve":
      return "allowed";
    case "play-url":
    case "add-url":
      return forAddress(command.url);
    case "play-files":
    case "add-files":
      return "files";
  }
}
