import { FILE_TARGETS } from "./file-targets.ts";
import { MUSIC_TARGETS } from "./music-targets.ts";
import { SECURITY_TARGETS } from "./security-targets.ts";
import { TRANSPORT_TARGETS } from "./transport-targets.ts";
import { UPNP_TARGETS } from "./upnp-targets.ts";
import { WIRE_TARGETS } from "./wire-targets.ts";

export const TARGETS = [
  ...WIRE_TARGETS,
  ...TRANSPORT_TARGETS,
  ...FILE_TARGETS,
  ...MUSIC_TARGETS,
  ...SECURITY_TARGETS,
  ...UPNP_TARGETS,
];
