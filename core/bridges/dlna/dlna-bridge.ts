import type { Bridge, BridgeStart, DlnaChoices, DlnaConfig } from "../../api/bridge-contract.ts";
import type { Api } from "../../api/client.ts";
import { JoyneryError } from "../../base/errors.ts";

export async function startDlnaBridge(
  _api: Api,
  _start: BridgeStart<DlnaConfig, DlnaChoices>,
): Promise<Bridge<DlnaConfig, DlnaChoices>> {
  throw new JoyneryError("unsupported", "This bridge is not built yet.");
}
