// The AVTransport:1 service. It has the one instance 0, whose media is always a single track.
import type { CastTrack } from "./cast.ts";
import { readDidl, withoutLogin, writeDidl, type DescribedTrack } from "./didl.ts";
import { instanceActions } from "./instance-actions.ts";
import { lastChange } from "./last-change.ts";
import { isActive, PLAY_MODES, TRANSPORT_STATES, type PlayMode, type TransportView } from "./playable.ts";
import { formatTime, parseTime } from "./time.ts";
import { transportFault } from "./transport-faults.ts";
import type { Transport } from "./transport.ts";
import type { Caller, UpnpService, UpnpValue } from "./upnp/device.ts";

const INVALID_INSTANCE = 718;
const NOT_IMPLEMENTED = "NOT_IMPLEMENTED";
/** The standard's way to say that there is no counter. */
const NO_COUNTER = 2 ** 31 - 1;
const TEXT = { type: "string" } as const;
const OPTIONAL_TEXT = { ...TEXT, whenMissing: "" };
const oneOf = (...allowed: string[]) => ({ type: "string", allowed }) as const;

const VARIABLES: UpnpService["variables"] = {
  TransportState: oneOf(...TRANSPORT_STATES),
  TransportStatus: oneOf("OK", "ERROR_OCCURRED"),
  TransportPlaySpeed: { ...oneOf("1"), refusalCode: 717, whenMissing: "1" },
  PlaybackStorageMedium: oneOf("NONE", "NETWORK"),
  PossiblePlaybackStorageMedia: TEXT,
  RecordStorageMedium: oneOf(NOT_IMPLEMENTED),
  PossibleRecordStorageMedia: TEXT,
  RecordMediumWriteStatus: oneOf(NOT_IMPLEMENTED),
  CurrentRecordQualityMode: oneOf(NOT_IMPLEMENTED),
  PossibleRecordQualityModes: TEXT,
  CurrentPlayMode: { ...oneOf(...Object.keys(PLAY_MODES)), refusalCode: 712 },
  NumberOfTracks: { type: "ui4", range: { min: 0, max: 1 } },
  CurrentTrack: { type: "ui4", range: { min: 0, max: 1, step: 1 } },
  CurrentTrackDuration: TEXT,
  CurrentMediaDuration: TEXT,
  CurrentTrackURI: TEXT,
  CurrentTrackMetaData: TEXT,
  AVTransportURI: TEXT,
  AVTransportURIMetaData: OPTIONAL_TEXT,
  NextAVTransportURI: TEXT,
  NextAVTransportURIMetaData: OPTIONAL_TEXT,
  CurrentTransportActions: TEXT,
  RelativeTimePosition: TEXT,
  AbsoluteTimePosition: TEXT,
  RelativeCounterPosition: { type: "i4" },
  AbsoluteCounterPosition: { type: "i4" },
  LastChange: { type: "string", isEvented: true },
  A_ARG_TYPE_SeekMode: { ...oneOf("REL_TIME", "ABS_TIME", "TRACK_NR"), refusalCode: 710 },
  A_ARG_TYPE_SeekTarget: TEXT,
  A_ARG_TYPE_InstanceID: { type: "ui4", whenMissing: 0 },
};

export function avTransport(transport: Transport): UpnpService {
  const { query, command } = instanceActions(INVALID_INSTANCE);
  const read = () => ({ ...eventedValues(transport.view), ...positionValues(transport.view) });
  return {
    name: "AVTransport",
    version: 1,
    variables: VARIABLES,
    changed: transport.changed,
    evented: () => eventedValues(transport.view),
    toEvent: (changes) => lastChange("AVT", changes),
    actions: {
      SetAVTransportURI: command(
        { CurrentURI: "AVTransportURI", CurrentURIMetaData: "AVTransportURIMetaData" },
        (args, caller) => transport.load(trackOf(args.CurrentURI, args.CurrentURIMetaData, caller)),
      ),
      SetNextAVTransportURI: command(
        { NextURI: "NextAVTransportURI", NextURIMetaData: "NextAVTransportURIMetaData" },
        (args, caller) => transport.loadNext(trackOf(args.NextURI, args.NextURIMetaData, caller)),
      ),
      Play: command({ Speed: "TransportPlaySpeed" }, () => transport.play()),
      Pause: command({}, () => transport.pause()),
      Stop: command({}, () => transport.stop()),
      Seek: command({ Unit: "A_ARG_TYPE_SeekMode", Target: "A_ARG_TYPE_SeekTarget" }, (args) =>
        transport.seek(positionOf(args.Unit, String(args.Target))),
      ),
      Next: command({}, () => transport.next()),
      Previous: command({}, () => transport.previous()),
      SetPlayMode: command({ NewPlayMode: "CurrentPlayMode" }, (args) =>
        transport.setMode(args.NewPlayMode as PlayMode),
      ),
      GetMediaInfo: query(read, {
        NrTracks: "NumberOfTracks",
        MediaDuration: "CurrentMediaDuration",
        CurrentURI: "AVTransportURI",
        CurrentURIMetaData: "AVTransportURIMetaData",
        NextURI: "NextAVTransportURI",
        NextURIMetaData: "NextAVTransportURIMetaData",
        PlayMedium: "PlaybackStorageMedium",
        RecordMedium: "RecordStorageMedium",
        WriteStatus: "RecordMediumWriteStatus",
      }),
      GetTransportInfo: query(read, {
        CurrentTransportState: "TransportState",
        CurrentTransportStatus: "TransportStatus",
        CurrentSpeed: "TransportPlaySpeed",
      }),
      GetPositionInfo: query(read, {
        Track: "CurrentTrack",
        TrackDuration: "CurrentTrackDuration",
        TrackMetaData: "CurrentTrackMetaData",
        TrackURI: "CurrentTrackURI",
        RelTime: "RelativeTimePosition",
        AbsTime: "AbsoluteTimePosition",
        RelCount: "RelativeCounterPosition",
        AbsCount: "AbsoluteCounterPosition",
      }),
      GetDeviceCapabilities: query(read, {
        PlayMedia: "PossiblePlaybackStorageMedia",
        RecMedia: "PossibleRecordStorageMedia",
        RecQualityModes: "PossibleRecordQualityModes",
      }),
      GetTransportSettings: query(read, {
        PlayMode: "CurrentPlayMode",
        RecQualityMode: "CurrentRecordQualityMode",
      }),
      GetCurrentTransportActions: query(read, { Actions: "CurrentTransportActions" }),
    },
  };
}

/** An empty address clears. */
function trackOf(address: UpnpValue, metadata: UpnpValue, { isOverLoopback }: Caller): CastTrack | undefined {
  const url = String(address).trim();
  if (url === "") return undefined;
  return { ...readDidl(String(metadata), url), reach: isOverLoopback ? "network-and-loopback" : "network" };
}

function positionOf(unit: UpnpValue, target: string): number {
  if (unit === "TRACK_NR" && Number(target) === 1) return 0;
  const positionMs = unit === "TRACK_NR" ? undefined : parseTime(target);
  if (positionMs === undefined) throw transportFault("illegalTarget");
  return positionMs;
}

const addressOf = (track?: DescribedTrack): string => (track ? withoutLogin(track.url) : "");
const metadataOf = (track?: DescribedTrack): string => (track ? writeDidl(track) : "");

function eventedValues(view: TransportView): Record<string, UpnpValue> {
  const { state, hasFailed, track, nextTrack, mode } = view;
  const metadata = metadataOf(track);
  return {
    TransportState: state,
    TransportStatus: hasFailed ? "ERROR_OCCURRED" : "OK",
    TransportPlaySpeed: "1",
    PlaybackStorageMedium: track ? "NETWORK" : "NONE",
    PossiblePlaybackStorageMedia: "NETWORK",
    RecordStorageMedium: NOT_IMPLEMENTED,
    PossibleRecordStorageMedia: NOT_IMPLEMENTED,
    RecordMediumWriteStatus: NOT_IMPLEMENTED,
    CurrentRecordQualityMode: NOT_IMPLEMENTED,
    PossibleRecordQualityModes: NOT_IMPLEMENTED,
    CurrentPlayMode: mode,
    NumberOfTracks: track ? 1 : 0,
    CurrentTrack: track ? 1 : 0,
    CurrentTrackDuration: formatTime(track?.durationMs),
    CurrentMediaDuration: formatTime(track?.durationMs),
    CurrentTrackURI: addressOf(track),
    CurrentTrackMetaData: metadata,
    AVTransportURI: addressOf(track),
    AVTransportURIMetaData: metadata,
    NextAVTransportURI: addressOf(nextTrack),
    NextAVTransportURIMetaData: metadataOf(nextTrack),
    CurrentTransportActions: actionsOf(view).join(","),
  };
}

function positionValues({ positionMs }: TransportView): Record<string, UpnpValue> {
  return {
    RelativeTimePosition: formatTime(positionMs),
    AbsoluteTimePosition: formatTime(positionMs),
    RelativeCounterPosition: NO_COUNTER,
    AbsoluteCounterPosition: NO_COUNTER,
  };
}

/** Play stays among them while it plays. Home Assistant goes by the last event, and would drop a Play after Pause. */
function actionsOf({ state, track, hasNext, hasPrevious }: TransportView): string[] {
  const isPossible = {
    Play: track !== undefined,
    Pause: isActive(state),
    Stop: true,
    Seek: track?.durationMs !== undefined,
    Next: hasNext,
    Previous: hasPrevious,
  };
  return Object.entries(isPossible).flatMap(([action, possible]) => (possible ? action : []));
}
