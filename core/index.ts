// The library. What is exported here keeps working in every later release, so add to it with care.

// Errors and logs
export type { Emitter, Unsubscribe } from "./base/emitter.ts";
export { BusError, JoyneryError, type ErrorCode } from "./base/errors.ts";
export {
  setLogLevel,
  setLogSink,
  type LogEntry,
  type LogLevel,
  type LogModule,
  type Warn,
} from "./base/log.ts";

// The controller
export type { Api, OperationOptions, WatchOptions } from "./api/client.ts";
export { openController, type ControllerClient, type OpenControllerOptions } from "./api/open-controller.ts";
export type * from "./api/types.ts";

// The bus
export type { AdvertiseOptions, NameListener } from "./bus/advertising.ts";
export type { Bus, ExportOptions, PingResult, SubscribeOptions } from "./bus/bus.ts";
export { connect, type ConnectOptions } from "./bus/connect.ts";
export type { ExportedObject, SignalOptions } from "./bus/exported-object.ts";
export type { ObjectDescription } from "./rpc/introspection.ts";
export type { NameClaim, NameOptions } from "./bus/name-claim.ts";
export type { Implementation, Origin } from "./bus/objects.ts";
export type { PropertyValues, Proxy, ProxyOptions } from "./bus/proxy.ts";
export type { EndReason, Session, SessionProxyOptions } from "./bus/session.ts";
export type {
  BoundPort,
  JoinOptions,
  PortOptions,
  RawPortOptions,
  SessionTransport,
} from "./bus/sessions.ts";
export { defineInterface, type Interface } from "./rpc/interface.ts";
export type { CallOptions } from "./rpc/outbox.ts";
export { variant, Variant, type Value } from "./wire/values.ts";

// Security
export type { Keychain } from "./base/json-file.ts";
export type { Identity, PeerCertificate } from "./security/certificates.ts";
export { FileKeyStore, type FileKeyStoreOptions } from "./security/file-key-store.ts";
export { MemoryKeyStore, type KeyStore, type MasterSecret, type PeerProof } from "./security/key-store.ts";
export type { CertificateMechanism, Mechanism, Passcode } from "./security/mechanisms.ts";
export type {
  AuthenticationOutcome,
  CredentialRequest,
  Role,
  SecurityOptions,
  Violation,
  ViolationReason,
} from "./security/options.ts";
export type { Security } from "./security/peer-security.ts";
export { createIdentity } from "./security/self-signed.ts";

// About and Config
export type { IconSource } from "./services/about/device.ts";
export { announce, type DeviceIdentity } from "./services/about/announce.ts";
export { pathOf, watchAnnouncements, type Announcement } from "./services/about/announcements.ts";
export type { FieldValue } from "./services/about/field-store.ts";
export { About } from "./services/about/interfaces.ts";
export { serviceError, type ServiceErrorName } from "./services/common.ts";
export { Config } from "./services/config/interface.ts";
export { startDevice, type DeviceDefinition, type RunningDevice } from "./device/start-device.ts";

// Onboarding
export { networkManagerRadio, type NetworkManagerRadioOptions } from "./wifi/network-manager-radio.ts";
export type { ConnectionResult, Radio } from "./services/onboarding/radio.ts";

// Standard appliances
export { Appliance, type ApplianceOptions } from "./services/appliance/device-part.ts";
export type { ApplianceSetup, ApplianceValues } from "./services/appliance/device-setup.ts";
export { applianceError, type ApplianceErrorName } from "./services/appliance/interfaces/errors.ts";
export { SmartSpaces } from "./services/appliance/interfaces/index.ts";

// Control panels and notifications
export { parsePanelFile, type PanelFile } from "./services/control-panel/file/panel-file.ts";
export type { OnCode } from "./services/control-panel/file/widgets.ts";
export { List, type ListOptions, type RecordValues } from "./services/control-panel/list.ts";
export { Panel, pathIn, type PanelOptions, type Unit } from "./services/control-panel/panel.ts";
export {
  Action,
  Container,
  Dialog,
  Label,
  Property,
  type ActionOptions,
  type ContainerOptions,
  type DialogOptions,
  type PropertyOptions,
  type Text,
  type Widget,
  type WidgetOptions,
} from "./services/control-panel/widgets.ts";
export type { NotificationContent } from "./services/notification/notification.ts";
export type { SendOptions } from "./services/notification/producer.ts";

// Audio
export type { Feed, FeedAnswer, FeedEnd } from "./audio/feed.ts";
export type { Tags } from "./audio/source.ts";
export { playFeed, type FeedOptions, type FeedStream } from "./api/play-feed.ts";
