import { LockKeyhole, RefreshCw } from "lucide-react";
import { useState, type FormEvent } from "react";
import type { DeviceSummary, JoinResult, Outcome, WifiAuth, WifiNetwork } from "../../core/app/contract.ts";
import { bridge } from "../bridge/bridge.ts";
import { useAction, useQuery } from "../bridge/hooks.ts";
import { showNotice } from "../stores/notices.ts";
import { Button, Spinner } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SecretField } from "../ui/SecretField.tsx";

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

/** A notice, because with real hardware this page is gone by then: the device has left the network. */
function announce(name: string, ssid: string, { outcome }: JoinResult): void {
  if (outcome === "connected") showNotice("success", `${name} is connected to ${ssid}.`);
  if (outcome === "left") {
    showNotice(
      "info",
      `${name} has left to join ${ssid}. Put this computer on that network to find it again.`,
    );
  }
  if (outcome === "undecided") {
    showNotice("info", `${name} was told to join ${ssid}, and has not said how that went.`);
  }
}

function withFailureAsError(answer: Outcome<JoinResult>): Outcome<JoinResult> {
  if (!answer.ok || answer.value.outcome !== "failed") return answer;
  return {
    ok: false,
    error: { code: "refused", message: answer.value.status?.errorText ?? "It could not connect." },
  };
}

/** A long list can leave the password field below the window. */
const bringIntoView = (element: HTMLElement | null): void =>
  void element?.scrollIntoView({ block: "nearest" });

export function JoinForm({ device: { id, name } }: { device: DeviceSummary }) {
  const scan = useQuery("scanWifi", { id });
  const [chosen, setChosen] = useState<WifiNetwork | "other">();
  const [typed, setTyped] = useState<WifiNetwork>({ ssid: "", auth: "WPA2_AUTO" });
  const [password, setPassword] = useState("");
  const action = useAction();
  const networks = scan.value?.networks ?? [];
  const network = chosen === "other" ? typed : chosen;

  function join(event: FormEvent) {
    event.preventDefault();
    if (!network) return;
    const credentials = { ...network, password: network.auth === "OPEN" ? "" : password };
    action.run(
      async () => withFailureAsError(await bridge.request("joinWifi", { id, ...credentials })),
      (result) => {
        announce(name, network.ssid, result);
        if (result.outcome === "connected") setPassword("");
      },
    );
  }

  const rescan = (
    <Button icon={<RefreshCw />} isBusy={scan.isLoading} onClick={scan.reload}>
      Refresh
    </Button>
  );
  return (
    <Card title="Networks that it sees" tools={rescan}>
      <form onSubmit={join}>
        <div role="radiogroup" aria-label="Network">
          {networks.map((each) => (
            <label key={`${each.auth} ${each.ssid}`} className="row choice">
              <input
                type="radio"
                name="network"
                checked={chosen !== "other" && chosen?.ssid === each.ssid && chosen.auth === each.auth}
                onChange={() => setChosen(each)}
              />
              <span className="grow one-line">{each.ssid}</span>
              <span className="muted small">{AUTH_NAMES[each.auth]}</span>
              <LockKeyhole className={each.auth === "OPEN" ? "invisible" : "muted"} />
            </label>
          ))}
          {networks.length === 0 && (
            <p className="row action-row muted">
              {scan.isLoading && <Spinner />}
              {scan.isLoading
                ? "Asking the device…"
                : "The device lists no networks. Enter the name of yours."}
            </p>
          )}
          <label className="row choice">
            <input
              type="radio"
              name="network"
              checked={chosen === "other"}
              onChange={() => setChosen("other")}
            />
            Another network…
          </label>
        </div>
        {network && (
          <div ref={bringIntoView} className="row card-footer stack">
            {chosen === "other" && <NetworkFields network={typed} onChange={setTyped} />}
            <Problem error={action.error} />
            <div className="buttons">
              {network.auth === "OPEN" ? (
                <span className="muted grow">This network needs no password.</span>
              ) : (
                <SecretField label="Wi-Fi password" value={password} onChange={setPassword} />
              )}
              <Button type="submit" tone="primary" isBusy={action.isBusy}>
                Connect
              </Button>
            </div>
          </div>
        )}
      </form>
    </Card>
  );
}

function NetworkFields({
  network,
  onChange,
}: {
  network: WifiNetwork;
  onChange(network: WifiNetwork): void;
}) {
  return (
    <div className="buttons">
      <label className="field">
        Network name
        <input
          required
          spellCheck={false}
          value={network.ssid}
          onChange={(event) => onChange({ ...network, ssid: event.target.value })}
        />
      </label>
      <label className="field">
        Security
        <select
          value={network.auth}
          onChange={(event) => onChange({ ...network, auth: event.target.value as WifiAuth })}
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
