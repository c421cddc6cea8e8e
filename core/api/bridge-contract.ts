// What a bridge is given beside the API's client.
export type * from "../app/bridges/bridge.ts";
export * from "../app/bridges/choices.ts";
export { TOPIC_PREFIX } from "../app/bridges/settings.ts";
export { ALL_LIGHTS_OFF } from "../controller/scenes/scene-store.ts";
