import { NativeOutput } from "../audio/output/native-output.ts";
import type { Warn } from "../base/log.ts";
import { computerSpeaker } from "./specs.ts";
import { HostedDevice } from "./hosted-device.ts";

export interface ComputerSpeakerOptions {
  readonly name: string;
  /** A name from `listOutputs`. The default output unless given. */
  readonly output?: string;
  readonly interfaces?: readonly string[];
  /** Hears of trouble after the start, such as an unplugged output. */
  readonly warn: Warn;
}

/** Announces a speaker that plays on this computer. Rejects if there is no sound device or no such output. */
export async function startComputerSpeaker(options: ComputerSpeakerOptions): Promise<HostedDevice> {
  const { name, interfaces, warn } = options;
  const output = await NativeOutput.start(options.output, warn);
  const spec = { ...computerSpeaker(name, output), dispose: () => output.dispose() };
  try {
    return await HostedDevice.start(spec, { interfaces, warn });
  } catch (error) {
    await output.dispose();
    throw error;
  }
}
