// The few constants and checks that a client needs before it asks. None of them loads the controller.
export { parseRawFormat } from "../audio/live/raw-format.ts";
export { NO_SOUND_DEVICE } from "../audio/output/sound-system.ts";
export { MAX_PROFILE_BYTES, profileTooLarge } from "../controller/profiles/profile-bytes.ts";
export { readSettingsBytes } from "../controller/settings/settings-bytes.ts";
export { parseBusAddress, type BusAddress } from "../net/bus-address.ts";
export { LIST_EDITS } from "../services/control-panel/state.ts";
export { WIFI_AUTHS } from "../services/onboarding/credentials.ts";
export { CODECS } from "../services/stream/capabilities.ts";
export { isObjectPath } from "../wire/names.ts";
