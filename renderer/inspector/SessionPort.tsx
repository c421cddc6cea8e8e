import { useId, useState, type FormEvent } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";
import { parseTypedNumber } from "../ui/typed-number.ts";

async function setPort(id: string, text: string): Promise<unknown> {
  const port = parseTypedNumber(text, { isWhole: true, min: 1, max: 0xffff });
  if (port.problem !== undefined) throw new JoyneryError("invalid-value", port.problem);
  return api.inspector.setPort({ id, port: port.value });
}

/** For a bare name, which does not tell where to join it. */
export function SessionPort({
  device: { id, port },
  onSet,
}: {
  device: DeviceSummary & { kind: "bare" };
  onSet(): void;
}) {
  const [typed, setTyped] = useState<string>();
  const action = useAction();
  const fieldId = useId();
  const text = typed ?? String(port || "");
  const submit = (event: FormEvent) => {
    event.preventDefault();
    action.run(() => setPort(id, text), onSet);
  };
  return (
    <form className="card" onSubmit={submit}>
      <div className="row action-row session-port">
        <div className="grow">
          <label className="strong" htmlFor={fieldId}>
            Session port
          </label>
          <div className="muted">A name that is advertised without About does not tell its port.</div>
        </div>
        <input
          id={fieldId}
          type="text"
          inputMode="numeric"
          autoComplete="off"
          required
          value={text}
          onChange={(event) => setTyped(event.target.value)}
        />
        <Button type="submit" isBusy={action.isBusy}>
          Join
        </Button>
      </div>
      <Problem error={action.error} />
    </form>
  );
}
