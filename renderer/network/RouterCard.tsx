import { TriangleAlert } from "lucide-react";
import { useId, useRef, useState, type FormEvent } from "react";
import type { NetworkDetails } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { locateFile } from "../api/files.ts";
import { shell } from "../api/shell.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { Card, Fact } from "../ui/Card.tsx";
import { FileInput } from "../ui/FileInput.tsx";
import { Problem } from "../ui/Problem.tsx";
import { typedPath } from "../ui/words.ts";
import type { NetworkCardProps } from "./AdaptersCard.tsx";

/** A browser gives only a copy of a file, which could neither include others nor be read again. */
const CAN_BROWSE = shell !== undefined;

export function RouterCard({ details, onChanged }: NetworkCardProps) {
  const { configFile, loaded, listening, override, problem } = details;
  const [typed, setTyped] = useState<string>();
  const action = useAction();
  const picker = useRef<HTMLInputElement>(null);
  const fieldId = useId();
  const path = typedPath(typed ?? configFile ?? "");
  const isCurrent = path === configFile;

  const change = (request: () => Promise<NetworkDetails>) =>
    action.run(request, (changed) => {
      setTyped(undefined);
      onChanged(changed);
    });
  const choose = (chosen?: string) => api.network.chooseRouterFile({ path: chosen });
  const submit = (event: FormEvent) => {
    event.preventDefault();
    change(() => (isCurrent ? api.network.reloadRouterFile() : choose(path || undefined)));
  };
  const pick = ([file]: [File, ...File[]]) =>
    change(async () => {
      const picked = await locateFile(file);
      setTyped(picked.path);
      return choose(picked.path);
    });
  const failure = action.error?.message ?? problem;
  const instead = loaded ? "The settings that were read before still hold." : "The built-in settings hold.";

  return (
    <Card
      title="Router"
      tools={configFile && <Button onClick={() => change(choose)}>Use the built-in settings</Button>}
    >
      {override?.by !== "demo" && (
        <form className="row router-file stack" onSubmit={submit}>
          <div>
            <label className="strong" htmlFor={fieldId}>
              Configuration file
            </label>
            <p className="muted">
              Optional. A file written for alljoyn-daemon sets addresses, limits and who may do what.
            </p>
          </div>
          <div className="buttons">
            <input
              id={fieldId}
              className="grow"
              placeholder="The file’s full path"
              spellCheck={false}
              maxLength={4096}
              value={typed ?? configFile ?? ""}
              aria-invalid={failure !== undefined}
              onChange={({ target }) => setTyped(target.value)}
            />
            {CAN_BROWSE && <Button onClick={() => picker.current?.click()}>Browse…</Button>}
            <Button
              type="submit"
              tone={isCurrent ? "plain" : "primary"}
              isBusy={action.isBusy}
              disabled={!path && !configFile}
            >
              {isCurrent ? "Read again" : "Apply"}
            </Button>
            <FileInput ref={picker} onChoose={pick} />
          </div>
          {failure && <Problem error={{ message: `${failure}\n${instead}` }} />}
          {loaded && <Warnings warnings={loaded.warnings} />}
        </form>
      )}
      <dl className="row router-facts" aria-live="polite">
        <Fact label="Settings">{loaded ? <Lines lines={loaded.files} /> : "Built in"}</Fact>
        <Fact label="Listens on">
          <Lines lines={listening} />
        </Fact>
        <Fact label="Policy">{describeRules(loaded?.ruleCount ?? 0)}</Fact>
      </dl>
    </Card>
  );
}

const describeRules = (count: number): string =>
  count === 0 ? "Everything is allowed" : `${count} ${count === 1 ? "rule" : "rules"}`;

function Warnings({ warnings }: { warnings: readonly string[] }) {
  if (warnings.length === 0) return null;
  return (
    <div className="callout warning">
      <TriangleAlert />
      <p className="grow">{warnings.join("\n")}</p>
    </div>
  );
}

function Lines({ lines }: { lines: readonly string[] }) {
  return <span className="lines">{lines.join("\n")}</span>;
}
