import type { LampCommand, LampView } from "../../core/api/types.ts";

export type Light = LampView["light"];
export type Features = LampView["features"];
export type RunCommand = (command: LampCommand) => Promise<void>;
