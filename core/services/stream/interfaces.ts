// Times are nanoseconds since the Unix epoch, on the source's clock.
import { defineInterface } from "../../rpc/interface.ts";
import { VERSION } from "../common.ts";

export const Stream = defineInterface("org.alljoyn.Stream", {
  methods: { Open: {}, Close: {} },
  properties: VERSION,
});

export const StreamClock = defineInterface("org.alljoyn.Stream.Clock", {
  methods: { SetTime: { in: { timeNanos: "t" } }, AdjustTime: { in: { adjustNanos: "x" } } },
  properties: VERSION,
});

/**
 * Joynery's own addition, on the stream object. The standard clock can be set but not read, so a source
 * cannot follow its drift or see through the network's jitter. With this it can, and corrects by `AdjustTime`.
 */
export const ReadableClock = defineInterface("org.joynery.Stream.ReadableClock", {
  methods: { GetTime: { out: { timeNanos: "t" } } },
  properties: VERSION,
});

/** This too is Joynery's own addition. It acts as `Open`, unless another source has the sink. */
export const StreamStandby = defineInterface("org.joynery.Stream.Standby", {
  methods: { OpenIfFree: { out: { opened: "b" } } },
  properties: VERSION,
});

export const Port = defineInterface("org.alljoyn.Stream.Port", {
  methods: { Connect: { in: { host: "s", path: "o", configuration: "(sa{sv})" } } },
  signals: { OwnershipLost: { args: { newOwner: "s" } } },
  properties: {
    ...VERSION,
    Direction: { type: "y", access: "read" },
    Capabilities: { type: "a(sa{sv})", access: "read" },
  },
});

export const AudioSink = defineInterface("org.alljoyn.Stream.Port.AudioSink", {
  methods: {
    Play: {},
    Pause: { in: { timeNanos: "t" } },
    Flush: { in: { timeNanos: "t" }, out: { count: "u" } },
  },
  signals: { FifoPositionChanged: {}, PlayStateChanged: { args: { oldState: "y", newState: "y" } } },
  properties: {
    ...VERSION,
    FifoSize: { type: "u", access: "read" },
    FifoPosition: { type: "u", access: "read" },
    Delay: { type: "(uu)", access: "read" },
  },
});

export const AudioSource = defineInterface("org.alljoyn.Stream.Port.AudioSource", {
  signals: { Data: { args: { timestamp: "t", bytes: "ay" } } },
  properties: VERSION,
});

export const ImageSink = defineInterface("org.alljoyn.Stream.Port.ImageSink", { properties: VERSION });

export const ImageSource = defineInterface("org.alljoyn.Stream.Port.ImageSource", {
  signals: { Data: { args: { bytes: "ay" } } },
  properties: VERSION,
});

export const MetadataSink = defineInterface("org.alljoyn.Stream.Port.Application.MetadataSink", {
  properties: VERSION,
});

export const MetadataSource = defineInterface("org.alljoyn.Stream.Port.Application.MetadataSource", {
  signals: { Data: { args: { dictionary: "a{sv}" } } },
  properties: VERSION,
});

export const METADATA_TYPE = "application/x-metadata";

export const Volume = defineInterface("org.alljoyn.Control.Volume", {
  methods: { AdjustVolume: { in: { delta: "n" } }, AdjustVolumePercent: { in: { change: "d" } } },
  signals: {
    VolumeChanged: { args: { newVolume: "n" } },
    MuteChanged: { args: { newMute: "b" } },
    EnabledChanged: { args: { enabled: "b" } },
  },
  properties: {
    ...VERSION,
    Volume: { type: "n", access: "readwrite" },
    VolumeRange: { type: "(nnn)", access: "read" },
    Mute: { type: "b", access: "readwrite" },
    Enabled: { type: "b", access: "read" },
  },
});

export const PlayState = { idle: 0, playing: 1, paused: 2 } as const;
export type PlayState = keyof typeof PlayState;

export const toNanos = (ms: number): bigint => BigInt(Math.round(ms * 1e6));
