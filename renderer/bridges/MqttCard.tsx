import { Boxes, House, Lock, Server } from "lucide-react";
import { useState } from "react";
import type { BridgeOffers, MqttBridgeState } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useOverlappingAction } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SwitchRow } from "../ui/SwitchRow.tsx";
import { counted, dotted } from "../ui/words.ts";
import { crossesNetworkUnencrypted, usesTls } from "./broker-address.ts";
import { BrokerDialog } from "./BrokerDialog.tsx";
import { DevicesDialog } from "./DevicesDialog.tsx";
import { StatusRow } from "./StatusRow.tsx";

const STATUS_WORDS = {
  starting: "Connecting…",
  running: "Connected",
  failing: "Not connected. Joynery keeps trying.",
};

export function MqttCard({ state, devices }: { state: MqttBridgeState; devices: BridgeOffers["devices"] }) {
  const { settings, isSetByServe } = state;
  const [dialog, setDialog] = useState<"connect" | "broker" | "devices">();
  const close = () => setDialog(undefined);
  const action = useOverlappingAction();

  function turn(isOn: boolean): void {
    if (isOn && !settings.url) setDialog("connect");
    else action.run(() => api.bridges.configureMqtt({ isOn }));
  }

  return (
    <div className="stack">
      <Card title="Home Assistant, openHAB and Node-RED">
        <SwitchRow
          icon={<House />}
          title="Share devices over MQTT"
          hint={
            isSetByServe
              ? "Turned on by joynery serve --mqtt, which also sets the broker."
              : "Your smart home system can then show and work them."
          }
          isOn={settings.isOn}
          isFixed={isSetByServe}
          onChange={turn}
        />
        <StatusRow status={state} words={STATUS_WORDS} />
        <ActionRow
          icon={usesTls(settings.url ?? "") ? <Lock /> : <Server />}
          title="Broker"
          hint={describeBroker(state)}
        >
          {!isSetByServe && (
            <Button
              aria-label={settings.url ? "Change the broker" : "Set up the broker"}
              onClick={() => setDialog(settings.url ? "broker" : "connect")}
            >
              {settings.url ? "Change…" : "Set up…"}
            </Button>
          )}
        </ActionRow>
        <ActionRow icon={<Boxes />} title="Devices" hint={describeDevices(devices)}>
          <Button aria-label="Choose devices" onClick={() => setDialog("devices")}>
            Choose…
          </Button>
        </ActionRow>
      </Card>
      <Problem error={action.error} />
      {(dialog === "connect" || dialog === "broker") && (
        <BrokerDialog state={state} turnsOn={dialog === "connect"} onClose={close} />
      )}
      {dialog === "devices" && <DevicesDialog devices={devices} choices={state.choices} onClose={close} />}
    </div>
  );
}

function describeBroker({ settings: { url, username }, hasPassword }: MqttBridgeState): string {
  if (!url) return "The server that passes messages between Joynery and your smart home system.";
  return dotted(
    url,
    username && `User ${username}`,
    hasPassword && (crossesNetworkUnencrypted(url) ? "Password sent unencrypted" : "With a password"),
  );
}

function describeDevices(devices: BridgeOffers["devices"]): string {
  if (devices.length === 0) return "None has been found yet.";
  const exposed = devices.filter(({ isExposed }) => isExposed);
  const withChoices = exposed.filter(({ chosenCount }) => chosenCount > 0).length;
  return dotted(
    `${exposed.length} of ${counted(devices.length, "device")}`,
    withChoices > 0 ? `Buttons or locks of ${counted(withChoices, "device")}` : "No buttons or locks",
  );
}
