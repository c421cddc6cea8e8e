import { LockKeyhole, TriangleAlert } from "lucide-react";
import { useId, type ReactNode } from "react";
import type { WifiAuth, WifiNetwork } from "../../core/api/types.ts";
import { SecretField } from "../ui/SecretField.tsx";
import { credentialsOf, isSameNetwork, type NetworkEntry } from "./network-entry.ts";

const AUTH_NAMES: Record<WifiAuth, string> = {
  WPA2_AUTO: "WPA2",
  WPA2_CCMP: "WPA2 (AES)",
  WPA2_TKIP: "WPA2 (TKIP)",
  WPA_AUTO: "WPA",
  WPA_CCMP: "WPA (AES)",
  WPA_TKIP: "WPA (TKIP)",
  WEP: "WEP",
  WPS: "WPS",
  OPEN: "Open",
  ANY: "Any",
};

interface EntryProps {
  entry: NetworkEntry;
  onChange(entry: NetworkEntry): void;
}

export function NetworkList({
  networks,
  whenEmpty,
  entry,
  onChange,
}: EntryProps & { networks: readonly WifiNetwork[]; whenEmpty: ReactNode }) {
  const name = useId();
  const { chosen } = entry;
  return (
    <div role="radiogroup" aria-label="Network">
      {networks.map((each) => (
        <label key={`${each.auth} ${each.ssid}`} className="row choice">
          <input
            type="radio"
            name={name}
            checked={typeof chosen === "object" && isSameNetwork(chosen, each)}
            onChange={() => onChange({ ...entry, chosen: each })}
          />
          <span className="grow one-line">{each.ssid}</span>
          <span className="muted small">{AUTH_NAMES[each.auth]}</span>
          <LockKeyhole className={each.auth === "OPEN" ? "invisible" : "muted"} />
        </label>
      ))}
      {networks.length === 0 && <p className="row action-row muted">{whenEmpty}</p>}
      <label className="row choice">
        <input
          type="radio"
          name={name}
          checked={chosen === "other"}
          onChange={() => onChange({ ...entry, chosen: "other" })}
        />
        Another network…
      </label>
    </div>
  );
}

export function TypedNetwork({ entry, onChange }: EntryProps) {
  const { chosen, typed } = entry;
  if (chosen !== "other") return null;
  return (
    <div className="buttons">
      <label className="field">
        Network name
        <input
          required
          spellCheck={false}
          value={typed.ssid}
          onChange={(event) => onChange({ ...entry, typed: { ...typed, ssid: event.target.value } })}
        />
      </label>
      <label className="field">
        Security
        <select
          value={typed.auth}
          onChange={(event) =>
            onChange({ ...entry, typed: { ...typed, auth: event.target.value as WifiAuth } })
          }
        >
          {Object.entries(AUTH_NAMES).map(([auth, label]) => (
            <option key={auth} value={auth}>
              {label}
            </option>
          ))}
        </select>
      </label>
    </div>
  );
}

export function NetworkPassword({ entry, onChange }: EntryProps) {
  const auth = credentialsOf(entry)?.auth;
  if (!auth || auth === "OPEN") return null;
  return (
    <SecretField
      label={auth === "WPS" ? "WPS PIN" : "Wi-Fi password"}
      value={entry.password}
      onChange={(password) => onChange({ ...entry, password })}
    />
  );
}

export function UnencryptedWarning() {
  return (
    <div className="callout warning">
      <TriangleAlert />
      <p role="alert" className="grow">
        This device does not encrypt. Anyone nearby could read the password as it is sent.
      </p>
    </div>
  );
}
