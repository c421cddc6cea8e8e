// The ConnectionManager:1 service. It has only the connection 0, which needs no preparing.
import { Emitter } from "../../base/emitter.ts";
import { UpnpError, type UpnpService } from "./upnp/device.ts";

const TEXT = { type: "string" } as const;
const ID = { type: "i4" } as const;

const VARIABLES: UpnpService["variables"] = {
  SourceProtocolInfo: { ...TEXT, isEvented: true },
  SinkProtocolInfo: { ...TEXT, isEvented: true },
  CurrentConnectionIDs: { ...TEXT, isEvented: true },
  A_ARG_TYPE_ConnectionStatus: {
    ...TEXT,
    allowed: ["OK", "ContentFormatMismatch", "InsufficientBandwidth", "UnreliableChannel", "Unknown"],
  },
  A_ARG_TYPE_ConnectionManager: TEXT,
  A_ARG_TYPE_Direction: { ...TEXT, allowed: ["Input", "Output"] },
  A_ARG_TYPE_ProtocolInfo: TEXT,
  A_ARG_TYPE_ConnectionID: ID,
  A_ARG_TYPE_AVTransportID: ID,
  A_ARG_TYPE_RcsID: ID,
};

/** Some controllers go only by DLNA's own names for formats. */
const PROFILES: Readonly<Record<string, string>> = {
  "audio/mpeg": "MP3",
  "audio/L16;rate=44100;channels=2": "LPCM",
  "audio/L16;rate=48000;channels=2": "LPCM",
};

const CONNECTION = {
  RcsID: 0,
  AVTransportID: 0,
  ProtocolInfo: "",
  PeerConnectionManager: "",
  PeerConnectionID: -1,
  Direction: "Input",
  Status: "OK",
};

export function connectionManager(mimeTypes: readonly string[]): UpnpService {
  const profiles = mimeTypes.flatMap((type) =>
    PROFILES[type] ? `${type}:DLNA.ORG_PN=${PROFILES[type]}` : [],
  );
  const formats = [...profiles, ...mimeTypes.map((type) => `${type}:*`)];
  const sink = formats.map((format) => `http-get:*:${format}`).join(",");
  return {
    name: "ConnectionManager",
    version: 1,
    variables: VARIABLES,
    changed: new Emitter(),
    evented: () => ({ SourceProtocolInfo: "", SinkProtocolInfo: sink, CurrentConnectionIDs: "0" }),
    actions: {
      GetProtocolInfo: {
        in: {},
        out: { Source: "SourceProtocolInfo", Sink: "SinkProtocolInfo" },
        run: () => ({ Source: "", Sink: sink }),
      },
      GetCurrentConnectionIDs: {
        in: {},
        out: { ConnectionIDs: "CurrentConnectionIDs" },
        run: () => ({ ConnectionIDs: "0" }),
      },
      GetCurrentConnectionInfo: {
        in: { ConnectionID: "A_ARG_TYPE_ConnectionID" },
        out: {
          RcsID: "A_ARG_TYPE_RcsID",
          AVTransportID: "A_ARG_TYPE_AVTransportID",
          ProtocolInfo: "A_ARG_TYPE_ProtocolInfo",
          PeerConnectionManager: "A_ARG_TYPE_ConnectionManager",
          PeerConnectionID: "A_ARG_TYPE_ConnectionID",
          Direction: "A_ARG_TYPE_Direction",
          Status: "A_ARG_TYPE_ConnectionStatus",
        },
        run({ ConnectionID }) {
          if (ConnectionID !== 0) throw new UpnpError(706, "Invalid connection reference");
          return CONNECTION;
        },
      },
    },
  };
}
