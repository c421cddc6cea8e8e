import { useState, type ComponentProps } from "react";
import type { MqttBridgeState } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { Checkbox } from "../device/Checkbox.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { SecretField } from "../ui/SecretField.tsx";
import { AuthorityField } from "./AuthorityField.tsx";
import { crossesNetworkUnencrypted, hostOf } from "./broker-address.ts";

/** Newcomers copy it from their browser. */
const HOME_ASSISTANT_PAGE = /[\w\]]:8123(\/|\s*$)/;

type TextKey = "url" | "username" | "prefix" | "discoveryPrefix";

/** Only what the person has edited is sent, so another window's changes stay. Empty text takes a value away. */
type Edits = Partial<Record<TextKey | "password" | "authority", string> & { hasDiscovery: boolean }>;

interface BrokerDialogProps {
  state: MqttBridgeState;
  /** Saving also switches the bridge on. */
  turnsOn: boolean;
  onClose(): void;
}

export function BrokerDialog({ state, turnsOn, onClose }: BrokerDialogProps) {
  const [edits, setEdits] = useState<Edits>({});
  const edit = (change: Edits) => setEdits((before) => ({ ...before, ...change }));
  const shown = { ...state.settings, ...edits };
  const url = shown.url ?? "";
  const field = (label: string, key: TextKey, props?: ComponentProps<"input">) => (
    <label className="field">
      {label}
      <input
        autoCapitalize="none"
        autoComplete="off"
        spellCheck={false}
        maxLength={1024}
        value={shown[key] ?? ""}
        onChange={({ target }) => edit({ [key]: target.value })}
        {...props}
      />
    </label>
  );
  return (
    <Dialog
      title={turnsOn ? "Connect to your broker" : "Change the broker"}
      confirmLabel={turnsOn ? "Connect" : "Save"}
      onConfirm={() => api.bridges.configureMqtt({ ...edits, isOn: turnsOn || undefined })}
      onClose={onClose}
    >
      {turnsOn && (
        <p className="muted">
          Joynery and your smart home system meet at an MQTT broker. For Home Assistant, install its Mosquitto
          broker add-on, then enter Home Assistant’s own address, and the name and password of one of its
          users.
        </p>
      )}
      <div className="bridge-field">
        {field("Address", "url", { required: true, inputMode: "url", placeholder: "homeassistant.local" })}
        {HOME_ASSISTANT_PAGE.test(url) && (
          <p className="muted small">
            That looks like Home Assistant’s web page. Enter only <code>{hostOf(url)}</code> for its broker.
          </p>
        )}
      </div>
      {field("User name", "username")}
      <PasswordField
        state={state}
        url={url}
        typed={edits.password}
        // It is meant for the address that the person sees, whatever another window saves meanwhile.
        onChange={(password) => edit({ password, url })}
      />
      <details className="bridge-advanced" open={state.settings.authority !== undefined}>
        <summary>Advanced</summary>
        <div className="stack">
          <AuthorityField pem={shown.authority ?? ""} onChange={(authority) => edit({ authority })} />
          {field("Topic prefix", "prefix")}
          <Checkbox
            label="Announce devices to Home Assistant"
            isChecked={shown.hasDiscovery}
            onChange={(hasDiscovery) => edit({ hasDiscovery })}
          />
          {field("Home Assistant’s discovery prefix", "discoveryPrefix")}
        </div>
      </details>
    </Dialog>
  );
}

interface PasswordFieldProps {
  state: MqttBridgeState;
  url: string;
  /** Undefined keeps the saved one, and empty text removes it. */
  typed: string | undefined;
  onChange(typed: string | undefined): void;
}

function PasswordField({ state, url, typed, onChange }: PasswordFieldProps) {
  const { hasPassword, isPasswordFixed, settings } = state;
  const savedHost = hostOf(settings.url ?? "");
  const isSavedOneLeft = hasPassword && !isPasswordFixed && !typed;
  const isSameHost = hostOf(url) === savedHost;
  const isKept = isSavedOneLeft && isSameHost && typed === undefined;
  return (
    <div className="bridge-field">
      {isPasswordFixed ? (
        <p className="muted">
          The password comes from <code>JOYNERY_MQTT_PASSWORD</code>.
        </p>
      ) : (
        <SecretField
          label="Password"
          isOptional
          placeholder={isKept ? "Saved" : undefined}
          value={typed ?? ""}
          onChange={(text) => onChange(text || undefined)}
        />
      )}
      {isSavedOneLeft && !isSameHost && (
        <p className="muted small">
          The saved password is sent only to {savedHost}. Enter one for this address.
        </p>
      )}
      {isSavedOneLeft && isSameHost && (
        <p className="muted small">
          {isKept ? "Leave it empty to keep the saved one. " : "The saved one will be removed. "}
          <button type="button" className="text-button" onClick={() => onChange(isKept ? "" : undefined)}>
            {isKept ? "Remove it" : "Keep it"}
          </button>
        </p>
      )}
      {(typed || isKept || isPasswordFixed) && crossesNetworkUnencrypted(url) && (
        <p className="muted small">
          It crosses your network unencrypted. If the broker has TLS, start the address with mqtts://.
        </p>
      )}
    </div>
  );
}
