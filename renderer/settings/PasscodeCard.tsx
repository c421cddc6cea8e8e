import { ShieldAlert } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { Checkbox } from "../device/Checkbox.tsx";
import { describeProof, PROOFS } from "../device/proofs.ts";
import { COMPUTER, REMEMBER_LABEL } from "../device/UnlockForm.tsx";
import { useCanSendSecrets } from "../stores/access.ts";
import { showNotice } from "../stores/notices.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { SecretField } from "../ui/SecretField.tsx";

export function FactoryPasscodeWarning({ device }: { device: DeviceSummary }) {
  const [isChanging, setChanging] = useState(false);
  const canSendSecrets = useCanSendSecrets();
  return (
    <>
      {device.passcode?.isFactory && (
        <div className="callout caution">
          <ShieldAlert />
          <p className="grow">It still has the factory passcode, which everyone knows.</p>
          {canSendSecrets && <Button onClick={() => setChanging(true)}>Choose a passcode…</Button>}
        </div>
      )}
      {isChanging && <PasscodeDialog device={device} onClose={() => setChanging(false)} />}
    </>
  );
}

export function PasscodeCard({ device, onForgotten }: { device: DeviceSummary; onForgotten(): void }) {
  const { id, name, passcode } = device;
  const [asking, ask] = useState<"change" | "forget" | "distrust">();
  const canSendSecrets = useCanSendSecrets();
  const proof = passcode?.proof;
  const close = () => ask(undefined);
  return (
    <>
      <Card title="Security">
        {proof && (
          <ActionRow title={PROOFS[proof.mechanism].title} hint={describeProof(proof)}>
            {proof.certificate && <Button onClick={() => ask("distrust")}>Stop trusting…</Button>}
          </ActionRow>
        )}
        {!proof?.certificate && (
          <ActionRow title="Passcode" hint="Protects these settings from others on the network.">
            {canSendSecrets ? (
              <Button onClick={() => ask("change")}>Change passcode…</Button>
            ) : (
              <span className="muted">Changing it needs an encrypted connection</span>
            )}
          </ActionRow>
        )}
        {!proof?.certificate && (passcode?.isRemembered || passcode?.hasKey) && (
          <ActionRow
            title={`${passcode.isRemembered ? "Remembered" : "Unlocked"} on ${COMPUTER}`}
            hint={
              passcode.isRemembered
                ? "The passcode is stored, and used whenever the device asks."
                : "A key is stored, but not the passcode itself."
            }
          >
            <Button onClick={() => ask("forget")}>Forget passcode…</Button>
          </ActionRow>
        )}
      </Card>
      {asking === "change" && <PasscodeDialog device={device} onClose={close} />}
      {asking === "distrust" && (
        <Dialog
          title={`Stop trusting the certificate of ${name}?`}
          confirmLabel="Stop trusting"
          isDangerous
          onConfirm={() => api.security.forgetPasscode({ id })}
          onDone={onForgotten}
          onClose={close}
        >
          <p className="muted">You will be asked again, as if this device were new.</p>
        </Dialog>
      )}
      {asking === "forget" && (
        <Dialog
          title={`Forget the passcode of ${name}?`}
          confirmLabel="Forget"
          isDangerous
          onConfirm={() => api.security.forgetPasscode({ id })}
          onDone={onForgotten}
          onClose={close}
        >
          <p className="muted">The device keeps its passcode, and you will have to type it again.</p>
        </Dialog>
      )}
    </>
  );
}

function PasscodeDialog({ device, onClose }: { device: DeviceSummary; onClose(): void }) {
  const { id, name } = device;
  const [passcode, setPasscode] = useState("");
  const [repeated, setRepeated] = useState("");
  const [remember, setRemember] = useState(device.passcode?.isRemembered ?? false);
  const change = async (): Promise<void> => {
    if (passcode !== repeated) throw new JoyneryError("invalid-value", "The two passcodes differ.");
    return api.security.setPasscode({ id, passcode, remember });
  };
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
      <Checkbox label={REMEMBER_LABEL} isChecked={remember} onChange={setRemember} />
    </Dialog>
  );
}
