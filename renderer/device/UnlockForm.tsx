import { LockKeyhole } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { hasCode } from "../../core/base/errors.ts";
import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useCanSendSecrets } from "../stores/access.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SecretField } from "../ui/SecretField.tsx";
import { SecretsRefused } from "../ui/SecretsRefused.tsx";
import { useSecretRetry } from "../ui/use-secret-retry.ts";
import { Certificate } from "./Certificate.tsx";
import { Checkbox } from "./Checkbox.tsx";

/** A phone stores no passcode itself. */
export const COMPUTER = IS_OWNER ? "this computer" : "Joynery’s computer";
export const REMEMBER_LABEL = `Remember on ${COMPUTER}`;
const FACTORY_PASSCODE = "000000";
const LOGON_HINT = "It asks for a user name and a password.";

const SECRETS = {
  passcode: {
    label: "Passcode",
    noun: "passcode",
    hint: `Unless someone has changed it, the passcode is ${FACTORY_PASSCODE}.`,
    otherHint: "It has a passcode of its own. Look on its label, or ask whoever set it up.",
  },
  pin: {
    label: "PIN",
    noun: "PIN",
    hint: `Look on its label or its display. If it has none, try ${FACTORY_PASSCODE}.`,
    otherHint: "Look on its label or its display.",
  },
  logon: { label: "Password", noun: "password", hint: LOGON_HINT, otherHint: LOGON_HINT },
};

interface UnlockProps {
  device: DeviceSummary;
  onUnlocked?(): void;
}

/** "Unlock" must not be taken to open a door. */
export const wordsFor = ({ name, capabilities }: DeviceSummary) =>
  capabilities.includes("appliance")
    ? { verb: "Connect", request: `Connect to ${name}`, state: `${name} needs its passcode` }
    : { verb: "Unlock", request: `Unlock ${name}`, state: `${name} is locked` };

/** The question that the device's mechanism calls for. */
function useUnlocking(device: DeviceSummary) {
  const { id, name, passcode: state } = device;
  const [user, setUser] = useState(state?.proof?.user ?? "");
  const [passcode, setPasscode] = useState("");
  const [remember, setRemember] = useState(state?.isRemembered ?? false);
  const [hasRefusedFactory, setRefusedFactory] = useState(false);
  const challenge = state?.challenge ?? { kind: "passcode" };
  if (challenge.kind === "certificate") {
    return {
      unlock: () => api.security.trustCertificate({ id, fingerprint: challenge.fingerprint }),
      title: challenge.isChanged ? `${name} has a different certificate` : `${name} shows a certificate`,
      hint: "Trust it only if this fingerprint matches the one on the device, or from its maker.",
      fields: <Certificate {...challenge} />,
      confirmLabel: "Trust this certificate",
      isDangerous: challenge.isChanged,
    };
  }
  const isLogon = challenge.kind === "logon";
  const { label, noun, hint, otherHint } = SECRETS[challenge.kind];
  const usualHint = hasRefusedFactory ? otherHint : hint;
  return {
    unlock: async () => {
      try {
        await api.security.unlock({ id, passcode, remember, user: isLogon ? user : undefined });
      } catch (error) {
        if (hasCode(error, "wrong-passcode") && passcode === FACTORY_PASSCODE) setRefusedFactory(true);
        throw error;
      }
    },
    hint: state?.isRemembered ? `It no longer takes the ${noun} that was remembered.` : usualHint,
    fields: (
      <>
        {isLogon && (
          <label className="field">
            User name
            <input
              type="text"
              autoComplete="off"
              spellCheck={false}
              required
              value={user}
              onChange={(event) => setUser(event.target.value)}
            />
          </label>
        )}
        <SecretField label={label} value={passcode} onChange={setPasscode} />
        <Checkbox label={REMEMBER_LABEL} isChecked={remember} onChange={setRemember} />
      </>
    ),
    confirmLabel: wordsFor(device).verb,
  };
}

export function UnlockDialog({ device, onUnlocked, onClose }: UnlockProps & { onClose(): void }) {
  const { unlock, title, hint, fields, confirmLabel, isDangerous } = useUnlocking(device);
  return (
    <Dialog
      title={title ?? wordsFor(device).request}
      confirmLabel={confirmLabel}
      isDangerous={isDangerous}
      onConfirm={unlock}
      onDone={onUnlocked}
      onClose={onClose}
    >
      <p className="muted">{hint}</p>
      {fields}
    </Dialog>
  );
}

export function UnlockForm({ device, onUnlocked }: UnlockProps) {
  const { unlock, title, hint, fields, confirmLabel, isDangerous } = useUnlocking(device);
  const action = useAction(`unlock ${device.id}`);
  const formRef = useSecretRetry(action.error);
  const isBlocked = !useCanSendSecrets() && device.passcode?.challenge?.kind !== "certificate";
  if (isBlocked) {
    return <Placeholder icon={<LockKeyhole />} title={wordsFor(device).state} action={<SecretsRefused />} />;
  }
  const form = (
    <form
      ref={formRef}
      className="stack unlock-form"
      onSubmit={(event) => {
        event.preventDefault();
        action.run(unlock, onUnlocked);
      }}
    >
      {fields}
      <Problem error={action.error} />
      <Button type="submit" tone={isDangerous ? "danger" : "primary"} isBusy={action.isBusy}>
        {confirmLabel}
      </Button>
    </form>
  );
  return (
    <Placeholder
      icon={<LockKeyhole />}
      tone={isDangerous ? "error" : "inviting"}
      title={title ?? wordsFor(device).state}
      action={form}
    >
      {hint}
    </Placeholder>
  );
}
