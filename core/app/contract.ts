// All that the renderer knows of the rest: these types, carried by IPC or by a WebSocket.
import type { Failure } from "../base/errors.ts";
import type { DeviceSummary } from "../controller/device.ts";
import type { GroupLevel } from "../controller/playback/group-volume.ts";
import type { SavedGroup } from "../controller/playback/groups.ts";
import type { Observation } from "../controller/inspector/watch.ts";
import type { LocalizedNotification } from "../controller/notifications.ts";
import type { WifiReport } from "../controller/onboarding.ts";
import type { PlayerState, TrackSummary } from "../controller/playback/player.ts";
import type { VolumeState } from "../controller/playback/volume.ts";
import type { PanelWidget } from "../services/control-panel/state.ts";
import type { LaunchState } from "./launcher.ts";
import type { NetworkState } from "./network-choice.ts";
import type { Operations } from "./operations.ts";
import type { OwnSpeakerState } from "./own-speaker.ts";
import type { PageLink } from "./page-link.ts";
import type { RemoteEvent } from "./remote-views.ts";
import type { TrafficEvent } from "./traffic-view.ts";
import type { WizardState } from "./wizard-view.ts";

export type { AboutDetails } from "../controller/about.ts";
export type { SaveResult } from "../controller/settings/config.ts";
export type { SettingsSet } from "../controller/settings/config-form.ts";
export type { Capability } from "../controller/device.ts";
export type { Omission } from "../controller/settings/import-plan.ts";
export type { SettingsFile } from "../controller/settings/settings-file.ts";
export type { ImportOptions, ImportReport } from "../controller/settings/settings-transfer.ts";
export type { Field } from "../controller/fields.ts";
export type { FormValue, FormVariant } from "../controller/inspector/form-values.ts";
export type {
  Argument,
  InspectedInterface,
  Member,
  MemberAddress,
  MemberOf,
} from "../controller/inspector/members.ts";
export type { TreeEntry } from "../controller/inspector/tree.ts";
export type { WireType } from "../wire/signature.ts";
export type { JoinResult } from "../controller/onboarding.ts";
export type { PanelEntry } from "../controller/panels.ts";
export type { Hint, ListEdit, ListRecord, WidgetOf } from "../services/control-panel/state.ts";
export type { Choice, PanelValue } from "../services/control-panel/values.ts";
export type { WifiAuth, WifiNetwork } from "../services/onboarding/credentials.ts";
export type { Json } from "../wire/json-values.ts";
export type { SpeakerState } from "../controller/playback/speakers.ts";
export type { DetailsQuestion, PasscodeQuestion } from "../controller/wizard/prompts.ts";
export type { TrafficDetail } from "../traffic/detail.ts";
export type { TrafficKind, TrafficRow } from "../traffic/rows.ts";
export type { Mode } from "./mode.ts";
export type { AdapterRow, NetworkDetails } from "./network-choice.ts";
export type { PreviewResult } from "./previews.ts";
export type {
  DeviceSummary,
  Failure,
  GroupLevel,
  LaunchState,
  LocalizedNotification,
  Observation,
  OwnSpeakerState,
  PanelWidget,
  PlayerState,
  SavedGroup,
  TrackSummary,
  TrafficEvent,
  VolumeState,
  WifiReport,
  WizardState,
};

type Requests = Operations & ReturnType<PageLink["operations"]>;

export type RequestName = keyof Requests;
export type ArgsOf<K extends RequestName> = Parameters<Requests[K]["run"]>[0];
export type ResultOf<K extends RequestName> = Awaited<ReturnType<Requests[K]["run"]>>;

/** Errors cross as data, because neither carrier keeps their codes. */
export type Outcome<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: Failure };

export type { NetworkState };

/** A row as it is now, or word that it has left the list. */
export type DeviceChange = DeviceSummary | { readonly id: string; readonly isForgotten: true };

export type PanelChange =
  | {
      readonly kind: "opened";
      readonly root: string;
      readonly language: string;
      readonly languages: readonly string[];
    }
  | { readonly kind: "widget"; readonly widget: PanelWidget }
  | { readonly kind: "loaded" | "dismissed" }
  | { readonly kind: "failed"; readonly error: Failure };

export type WatchChange =
  | { readonly kind: "started" }
  /** `skipped` came before these, faster than a page can show them. */
  | { readonly kind: "observed"; readonly observations: readonly Observation[]; readonly skipped: number }
  | { readonly kind: "failed"; readonly error: Failure };

export type AppEvent =
  | { readonly type: "launch"; readonly state: LaunchState }
  | { readonly type: "watch"; readonly watch: number; readonly change: WatchChange }
  | { readonly type: "panel"; readonly view: number; readonly change: PanelChange }
  /** With `alert`, the system should show it too. */
  | { readonly type: "notification"; readonly notification: LocalizedNotification; readonly alert: boolean }
  | { readonly type: "notification-gone"; readonly key: string }
  | { readonly type: "alert-clicked" }
  | { readonly type: "devices"; readonly devices: readonly DeviceChange[] }
  | { readonly type: "network"; readonly network: NetworkState }
  | { readonly type: "player"; readonly player: PlayerState }
  | { readonly type: "queue"; readonly queue: readonly TrackSummary[] }
  | { readonly type: "groups"; readonly groups: readonly SavedGroup[] }
  | { readonly type: "own-speaker"; readonly state: OwnSpeakerState }
  | { readonly type: "volume"; readonly id: string; readonly change: Partial<VolumeState> }
  | { readonly type: "volume-levels"; readonly levels: readonly GroupLevel[] }
  | { readonly type: "wifi"; readonly id: string; readonly status: WifiReport }
  | RemoteEvent
  | TrafficEvent
  | { readonly type: "wizard"; readonly state: WizardState }
  /** What the notice with this message said no longer holds. */
  | { readonly type: "notice-gone"; readonly message: string }
  | {
      readonly type: "notice";
      readonly tone: "success" | "info" | "warning" | "error";
      readonly message: string;
    };

export interface Bridge<LocalFile = unknown> {
  request<K extends RequestName>(name: K, args: ArgsOf<K>): Promise<Outcome<ResultOf<K>>>;
  onEvent(listener: (event: AppEvent) => void): () => void;
  /** The path at which the controller can read a file that the person chose. */
  pathOf(file: LocalFile): Promise<Outcome<string>>;
}
