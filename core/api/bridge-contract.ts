// What a bridge is given beside the API's client.
export type * from "../app/bridges/bridge.ts";
export * from "../app/bridges/choices.ts";
