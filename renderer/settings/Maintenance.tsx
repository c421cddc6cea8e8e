import { useState } from "react";
import type { DeviceSummary, Outcome } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { showNotice } from "../stores/notices.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { SecretField } from "../ui/SecretField.tsx";

export function Maintenance({ device, onReset }: { device: DeviceSummary; onReset(): void }) {
  const { id, name } = device;
  const [asking, ask] = useState<"passcode" | "restart" | "reset">();
  const close = () => ask(undefined);
  return (
    <>
      <Card title="Maintenance">
        <ActionRow title="Passcode" hint="Protects these settings from others on the network.">
          <Button onClick={() => ask("passcode")}>Change passcode…</Button>
        </ActionRow>
        <ActionRow title="Restart" hint="Its settings are kept.">
          <Button onClick={() => ask("restart")}>Restart…</Button>
        </ActionRow>
        <ActionRow title="Factory reset" hint="Erases its settings, Wi-Fi network and passcode.">
          <Button onClick={() => ask("reset")}>Factory reset…</Button>
        </ActionRow>
      </Card>
      {asking === "passcode" && <PasscodeDialog device={device} onClose={close} />}
      {asking === "restart" && (
        <Dialog
          title={`Restart ${name}?`}
          confirmLabel="Restart"
          onConfirm={() => bridge.request("restart", { id })}
          onDone={() => showNotice("success", `${name} was told to restart.`)}
          onClose={close}
        >
          <p className="muted">It stops what it is doing, and is offline for a moment.</p>
        </Dialog>
      )}
      {asking === "reset" && (
        <Dialog
          title={`Reset ${name} to its factory settings?`}
          confirmLabel="Erase and reset"
          isDangerous
          onConfirm={() => bridge.request("factoryReset", { id })}
          onDone={() => {
            showNotice("success", `${name} was told to return to its factory settings.`);
            onReset();
          }}
          onClose={close}
        >
          <p className="muted">
            It forgets its name, its settings and its Wi-Fi network, and its passcode becomes 000000. This
            cannot be undone.
          </p>
        </Dialog>
      )}
    </>
  );
}

function PasscodeDialog({ device: { id, name }, onClose }: { device: DeviceSummary; onClose(): void }) {
  const [passcode, setPasscode] = useState("");
  const [repeated, setRepeated] = useState("");
  const change = async (): Promise<Outcome<void>> =>
    passcode === repeated
      ? bridge.request("setPasscode", { id, passcode })
      : { ok: false, error: { code: "invalid-value", message: "The two passcodes differ." } };
  return (
    <Dialog
      title={`Change the passcode of ${name}`}
      confirmLabel="Change passcode"
      onConfirm={change}
      onDone={() => showNotice("success", `${name} has its new passcode.`)}
      onClose={onClose}
    >
      <p className="muted">
        Write it down. Without it, the only way back in is a reset on the device itself.
      </p>
      <SecretField label="New passcode" value={passcode} onChange={setPasscode} />
      <SecretField label="Repeat it" value={repeated} onChange={setRepeated} />
    </Dialog>
  );
}
