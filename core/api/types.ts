// The data that crosses the API. Clients take their types from here, and the library exports them all.
export type { HostDescription } from "../app/app-host.ts";
export type {
  BackupFile,
  BackupItem,
  BackupSummary,
  NewBackup,
  Restored,
  RestorePreview,
} from "../app/backup/views.ts";
export type { DlnaChoices, MqttChoices, Selection as BridgeSelection } from "../app/bridges/choices.ts";
export type { DlnaSettings, MqttSettings } from "../app/bridges/settings.ts";
export type * from "../app/bridges/views.ts";
export type { HostEvent } from "../app/host-events.ts";
export type { AdapterRow, NetworkDetails, NetworkState } from "../app/network-choice.ts";
export type { NoticeEvent, NoticeTone } from "../app/notices.ts";
export type { PanelChange } from "../app/open-panels.ts";
export type { OwnSpeakerState } from "../app/own-speaker.ts";
export type { CodeRun, PreviewCode, PreviewResult } from "../app/previews.ts";
export type { WizardUpdate } from "../app/wizard-questions.ts";
export type { RawFormat } from "../audio/live/raw-format.ts";
export type { InputInfo } from "../audio/output/input-system.ts";
export type { OutputInfo } from "../audio/output/sound-system.ts";
export type { SourceFormat } from "../audio/source.ts";
export type { Failure } from "../base/errors.ts";
export type { AboutDetails } from "../controller/about.ts";
export type {
  Capability,
  Challenge,
  DeviceProof,
  DeviceSummary,
  PasscodeState,
  Procedure,
} from "../controller/device.ts";
export type { AddedAddress } from "../controller/devices/added-addresses.ts";
export type { BindingProblem } from "../controller/doctor/bindings.ts";
export type { Cause, Finding } from "../controller/doctor/diagnose.ts";
export type { Checkup } from "../controller/doctor/doctor.ts";
export type {
  AdapterEvidence,
  Approach,
  Evidence,
  RouterEvidence,
  SocketFailure,
} from "../controller/doctor/evidence.ts";
export type { Fact, Facts } from "../controller/doctor/facts.ts";
export type { Field, FieldSet } from "../controller/fields.ts";
export type * from "../controller/history/views.ts";
export type { CardChange, CardReading, DeviceCard } from "../controller/home/cards.ts";
export type { HomeLayout, HomeRoom } from "../controller/home/home.ts";
export type { OtherName } from "../controller/home/other-names.ts";
export type { DeviceMatch, DeviceMatches } from "../controller/home/search.ts";
export type { DeviceTypes } from "../controller/inspector/device-types.ts";
export type { FormValue, FormVariant } from "../controller/inspector/form-values.ts";
export type { Reading as PropertyReading } from "../controller/inspector/inspector.ts";
export type {
  Argument,
  InspectedInterface,
  InspectedObject,
  Member,
  MemberAddress,
  MemberOf,
} from "../controller/inspector/members.ts";
export type { Unheard } from "../controller/inspector/signal-routes.ts";
export type { Tree as ObjectTree, TreeEntry } from "../controller/inspector/tree.ts";
export type { Observation } from "../controller/inspector/watch.ts";
export type * from "../controller/profiles/profile.ts";
export type { DeviceReport } from "../controller/report/reporter.ts";
export type { MusicSelection } from "../controller/music/selection.ts";
export type * from "../controller/music/views.ts";
export type { LocalizedNotification } from "../controller/notifications.ts";
export type { JoinOutcome, JoinResult, WifiReport } from "../controller/onboarding.ts";
export type { PanelEntry } from "../controller/panels.ts";
export type { GroupSpeakers } from "../controller/playback/group-search.ts";
export type { GroupVolumeState } from "../controller/playback/group-volume-watch.ts";
export type { SavedGroup } from "../controller/playback/groups.ts";
export type { PlaybackEnd } from "../controller/playback/playback-backend.ts";
export type { PlaybackProgress, PlaybackResult } from "../controller/playback/playback-record.ts";
export type {
  PlayerKind,
  PlayerPhase,
  PlayerState,
  PlayerSummary,
  TrackSummary,
} from "../controller/playback/player-state.ts";
export type { RepeatMode } from "../controller/playback/queue.ts";
export type { Sleep, SleepRequest } from "../controller/playback/sleep-timer.ts";
export type { SpeakerState } from "../controller/playback/speakers.ts";
export type { Station } from "../controller/playback/stations.ts";
export type { TestSoundState } from "../controller/playback/test-sound.ts";
export type { VolumeState } from "../controller/playback/volume-rules.ts";
export type * from "../controller/scenes/scene.ts";
export type { FieldProblem, SettingsSet } from "../controller/settings/config-form.ts";
export type { SaveResult } from "../controller/settings/config.ts";
export type { FieldKind } from "../controller/settings/field-kinds.ts";
export type {
  Difference as SettingsDifference,
  ImportPlan,
  Omission,
} from "../controller/settings/import-plan.ts";
export type { ListedName } from "../controller/settings/listed-name.ts";
export type { Aftermath } from "../controller/settings/maintenance.ts";
export type { SettingsFile } from "../controller/settings/settings-file.ts";
export type { ImportOptions, ImportReport } from "../controller/settings/settings-transfer.ts";
export type { TypedChange } from "../controller/settings/typed-change.ts";
export type {
  Details as WizardDetails,
  DetailsQuestion,
  PasscodeQuestion,
  WizardProgress,
  WizardResult,
  WizardStep,
} from "../controller/wizard/prompts.ts";
export type { SetupScan } from "../controller/wizard/wizard.ts";
export type { FixedButton } from "../drivers/driver.ts";
export type {
  ButtonEntity,
  ChoiceEntity,
  ColorEntity,
  DateEntity,
  DeviceAlert,
  DeviceState,
  Entity,
  EntityOption,
  EntityRole,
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
export type { Direction as TrafficDirection } from "../router/tap.ts";
export type { SpeakerView } from "../services/allplay/allplay-client.ts";
export type { SpeakerCommand } from "../services/allplay/commands.ts";
export type { LoopMode } from "../services/allplay/interfaces.ts";
export type { ApplianceKind } from "../services/appliance/kinds.ts";
export type { ItemView } from "../services/allplay/items.ts";
export type { Control as SpeakerControl } from "../services/allplay/transport-client.ts";
export type { ZoneSpeaker, ZoneView } from "../services/allplay/zone-client.ts";
export type { Problem as PanelProblem } from "../services/control-panel/file/source.ts";
export type { Hint, ListEdit, ListRecord, PanelWidget, WidgetOf } from "../services/control-panel/state.ts";
export type { Choice, PanelValue, Range, ValueType } from "../services/control-panel/values.ts";
export type { LampCommand } from "../services/lamp/commands.ts";
export type { Fact as LampFact, Features as LampFeatures } from "../services/lamp/details.ts";
export type { LampView } from "../services/lamp/lamp-client.ts";
export type { Light } from "../services/lamp/light.ts";
export type { NotificationType } from "../services/notification/interfaces.ts";
export type { WifiScan } from "../services/onboarding/client.ts";
export type { WifiAuth, WifiCredentials, WifiNetwork } from "../services/onboarding/credentials.ts";
export type { WifiError, WifiState } from "../services/onboarding/interface.ts";
export type { Codec } from "../services/stream/capabilities.ts";
export type { SinkStatus } from "../services/stream/source/sink-streamer.ts";
export type { TrafficDetail } from "../traffic/detail.ts";
export type { TrafficKind, TrafficRow } from "../traffic/rows.ts";
export type { Json } from "../wire/json-values.ts";
export type { WireType } from "../wire/signature.ts";
export type { StreamRequest } from "./client-stream.ts";
export type { Reach } from "../net/reach.ts";
export type {
  PlayProgress,
  PlaySource,
  QueueEdit,
  QueueSource,
  SourceFacts,
  StreamSource,
  UrlSource,
} from "./play-sources.ts";
export type { FoundDevice, SearchEvent } from "./subjects/device-search.ts";
export type { DeviceListChange } from "./subjects/devices.ts";
export type { MemberChange } from "./subjects/inspector.ts";
export type { ListedNotification, NotificationChange } from "./subjects/notifications.ts";
export type { WifiChange } from "./subjects/onboarding.ts";
export type { NamedTrafficDetail, TrafficChange } from "./subjects/traffic.ts";
