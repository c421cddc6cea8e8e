import envPaths from "env-paths";

export interface Placement {
  interfaces: string[];
  dataDir: string;
}

export const defaultDataDir = (): string => envPaths("joynery", { suffix: "" }).data;

/** Flags come first, then the environment, then the system's own folder for application data. */
export function resolvePlacement(flags: { interface?: readonly string[]; dataDir?: string }): Placement {
  const { JOYNERY_INTERFACE = "", JOYNERY_DATA_DIR } = process.env;
  const fromEnvironment = JOYNERY_INTERFACE.split(",").map((name) => name.trim());
  return {
    interfaces: flags.interface?.length ? [...flags.interface] : fromEnvironment.filter(Boolean),
    dataDir: flags.dataDir || JOYNERY_DATA_DIR || defaultDataDir(),
  };
}
