// The data that crosses the API. A client takes its types from here.
export type { HostDescription } from "../app/app-host.ts";
export type { LaunchState } from "../app/launcher.ts";
export type { Mode } from "../app/mode.ts";
export type { AdapterRow, NetworkDetails, NetworkState } from "../app/network-choice.ts";
export type { NoticeEvent, NoticeTone } from "../app/notices.ts";
export type { PanelChange } from "../app/open-panels.ts";
export type { OwnSpeakerState } from "../app/own-speaker.ts";
export type { PreviewResult } from "../app/previews.ts";
export type { WizardUpdate } from "../app/wizard-questions.ts";
export type { Failure } from "../base/errors.ts";
export type { AboutDetails } from "../controller/about.ts";
export type { Capability, Challenge, DeviceSummary } from "../controller/device.ts";
export type { Finding } from "../controller/doctor/diagnose.ts";
export type { Checkup } from "../controller/doctor/doctor.ts";
export type { Fact } from "../controller/doctor/facts.ts";
export type { Field } from "../controller/fields.ts";
export type { FormValue, FormVariant } from "../controller/inspector/form-values.ts";
export type {
  Argument,
  InspectedInterface,
  InspectedObject,
  Member,
  MemberAddress,
  MemberOf,
} from "../controller/inspector/members.ts";
export type { Unheard } from "../controller/inspector/signal-routes.ts";
export type { TreeEntry } from "../controller/inspector/tree.ts";
export type { Observation } from "../controller/inspector/watch.ts";
export type { LocalizedNotification } from "../controller/notifications.ts";
export type { JoinResult, WifiReport } from "../controller/onboarding.ts";
export type { PanelEntry } from "../controller/panels.ts";
export type { GroupSpeakers } from "../controller/playback/group-search.ts";
export type { GroupVolumeState } from "../controller/playback/group-volume-watch.ts";
export type { GroupLevel } from "../controller/playback/group-volume.ts";
export type { SavedGroup } from "../controller/playback/groups.ts";
export type { PlaybackEnd } from "../controller/playback/playback-backend.ts";
export type { PlaybackProgress, PlaybackResult } from "../controller/playback/playback-record.ts";
export type {
  PlayerPhase,
  PlayerState,
  PlayerSummary,
  TrackSummary,
} from "../controller/playback/player-state.ts";
export type { SpeakerState } from "../controller/playback/speakers.ts";
export type { VolumeState } from "../controller/playback/volume-rules.ts";
export type { SettingsSet } from "../controller/settings/config-form.ts";
export type { SaveResult } from "../controller/settings/config.ts";
export type { ListedName } from "../controller/settings/listed-name.ts";
export type { Omission } from "../controller/settings/import-plan.ts";
export type { Aftermath } from "../controller/settings/maintenance.ts";
export type { SettingsFile } from "../controller/settings/settings-file.ts";
export type { ImportOptions, ImportReport } from "../controller/settings/settings-transfer.ts";
export type { TypedChange } from "../controller/settings/typed-change.ts";
export type {
  Details as WizardDetails,
  DetailsQuestion,
  PasscodeQuestion,
  WizardResult,
} from "../controller/wizard/prompts.ts";
export type {
  ButtonEntity,
  ChoiceEntity,
  ColorEntity,
  DateEntity,
  DeviceState,
  Entity,
  EntityOption,
  EntityValue,
  EntityValues,
  EventEntity,
  NumberEntity,
  Occurrence,
  StateChange,
  SwitchEntity,
  TextEntity,
  TimeEntity,
} from "../drivers/entity.ts";
export type { BusAddress } from "../net/bus-address.ts";
export type { SpeakerCommand } from "../services/allplay/commands.ts";
export type { SpeakerView } from "../services/allplay/allplay-client.ts";
export type { Hint, ListEdit, ListRecord, PanelWidget, WidgetOf } from "../services/control-panel/state.ts";
export type { Choice, PanelValue } from "../services/control-panel/values.ts";
export type { LampCommand } from "../services/lamp/commands.ts";
export type { LampView } from "../services/lamp/lamp-client.ts";
export type { WifiAuth, WifiCredentials, WifiNetwork } from "../services/onboarding/credentials.ts";
export type { Codec } from "../services/stream/capabilities.ts";
export type { TrafficDetail } from "../traffic/detail.ts";
export type { TrafficKind, TrafficRow } from "../traffic/rows.ts";
export type { Json } from "../wire/json-values.ts";
export type { WireType } from "../wire/signature.ts";
export type { PlayProgress, PlaySource, StreamRequest } from "./play-sources.ts";
export type { FoundDevice, SearchEvent } from "./subjects/device-search.ts";
export type { DeviceListChange } from "./subjects/devices.ts";
export type { MemberChange } from "./subjects/inspector.ts";
export type { ListedNotification, NotificationChange } from "./subjects/notifications.ts";
export type { WifiChange } from "./subjects/onboarding.ts";
export type { QueueEdit } from "./subjects/player.ts";
export type { NamedTrafficDetail, TrafficChange } from "./subjects/traffic.ts";
