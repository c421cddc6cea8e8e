import type { Bridge, BridgeStart, MqttChoices, MqttConfig } from "../../api/bridge-contract.ts";
import type { Api } from "../../api/client.ts";
import { JoyneryError } from "../../base/errors.ts";

export async function startMqttBridge(
  _api: Api,
  _start: BridgeStart<MqttConfig, MqttChoices>,
): Promise<Bridge<MqttConfig, MqttChoices>> {
  throw new JoyneryError("unsupported", "This bridge is not built yet.");
}
