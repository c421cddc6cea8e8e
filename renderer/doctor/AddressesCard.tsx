import { Trash2 } from "lucide-react";
import { useId, useState, type FormEvent } from "react";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useQuery } from "../api/use-query.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { addAddresses, removeAddress } from "./addresses.ts";

/** A device may answer at any time, and another window may change the list. */
const REFRESH_MS = 2_000;

export function AddressesCard() {
  const { value: added = [] } = useQuery(api.addresses.list, {}, { refreshMs: REFRESH_MS, isKept: true });
  const [typed, setTyped] = useState("");
  const action = useAction();
  const fieldId = useId();

  const submit = (event: FormEvent) => {
    event.preventDefault();
    action.run(
      () => addAddresses([typed]),
      // The next address may have been typed while this one was asked.
      () => setTyped((current) => (current === typed ? "" : current)),
    );
  };

  return (
    <Card title="Added by address">
      {added.map(({ address, hasAnswered }) => (
        <div key={address} className="row action-row adapter">
          <span className="strong grow">{address}</span>
          <span className="pill">
            <span className={`dot ${hasAnswered ? "online" : ""}`} />
            {hasAnswered ? "Has answered" : "No answer yet"}
          </span>
          <IconButton label={`Remove ${address}`} onClick={() => action.run(() => removeAddress(address))}>
            <Trash2 />
          </IconButton>
        </div>
      ))}
      <form className="row router-file stack" onSubmit={submit}>
        <div>
          <label className="strong" htmlFor={fieldId}>
            A device’s address
          </label>
          <p className="muted">For a network that blocks multicast. Your Wi-Fi router lists the addresses.</p>
        </div>
        <div className="buttons">
          <input
            id={fieldId}
            className="grow"
            placeholder="192.168.1.20"
            inputMode="decimal"
            spellCheck={false}
            maxLength={64}
            value={typed}
            aria-invalid={action.error !== undefined}
            onChange={({ target }) => {
              setTyped(target.value);
              action.clearError();
            }}
          />
          <Button type="submit" isBusy={action.isBusy} disabled={!typed.trim()}>
            Add
          </Button>
        </div>
        <Problem error={action.error} />
      </form>
    </Card>
  );
}
