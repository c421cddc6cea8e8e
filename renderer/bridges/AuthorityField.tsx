import { useId, useRef } from "react";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { useQuery } from "../api/use-query.ts";
import { Button } from "../ui/Button.tsx";
import { FileInput } from "../ui/FileInput.tsx";
import { FieldProblem } from "../ui/Problem.tsx";
import { counted, dotted } from "../ui/words.ts";

/** As much as the API takes. */
const MAX_BYTES = 256 * 1024;

const dates = new Intl.DateTimeFormat("en", { dateStyle: "medium" });

async function certificatesOf(file: File): Promise<string> {
  if (file.size > MAX_BYTES) {
    throw new JoyneryError("too-large", `${file.name} is too large to be an authority’s certificate.`);
  }
  const text = await file.text().catch((cause: unknown) => {
    throw new JoyneryError("file-error", `Cannot read ${file.name}.`, { cause });
  });
  return (await api.bridges.readAuthority({ text })).pem;
}

/** An empty `pem` means none. */
export function AuthorityField({ pem, onChange }: { pem: string; onChange(pem: string): void }) {
  const input = useRef<HTMLInputElement>(null);
  const labelId = useId();
  const reading = useAction();
  function remove(): void {
    reading.clearError();
    onChange("");
  }
  return (
    <div role="group" aria-labelledby={labelId}>
      <div className="bridge-authority">
        <div className="grow">
          <div id={labelId} className="strong">
            Certificate authority
          </div>
          <div className="muted small">
            {pem ? <Described pem={pem} /> : "A PEM file, if your broker’s TLS certificate is a private one."}
          </div>
        </div>
        {pem ? (
          <Button onClick={remove}>Remove</Button>
        ) : (
          <Button isBusy={reading.isBusy} onClick={() => input.current?.click()}>
            Choose a file…
          </Button>
        )}
      </div>
      <FileInput ref={input} onChoose={([file]) => reading.run(() => certificatesOf(file), onChange)} />
      <FieldProblem error={reading.error} />
    </div>
  );
}

function Described({ pem }: { pem: string }) {
  const { value, error } = useQuery(api.bridges.readAuthority, { text: pem });
  const [first, ...others] = value?.certificates ?? [];
  if (!first) return error?.message;
  return dotted(
    first.name,
    `Valid until ${dates.format(first.expiresAt)}`,
    others.length > 0 && counted(others.length, "more certificate"),
  );
}
