import { Globe } from "lucide-react";
import type { ReactNode } from "react";
import type { DeviceSummary, PanelEntry } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { Loaded } from "../device/Loaded.tsx";
import { createSessionStore } from "../stores/session-store.ts";
import { useViewState } from "../stores/panels.ts";
import { Button } from "../ui/Button.tsx";
import { ActionRow } from "../ui/Card.tsx";
import { LanguageSelect } from "../ui/LanguageSelect.tsx";
import { Link } from "../ui/Link.tsx";
import { Problem } from "../ui/Problem.tsx";
import { nameInWords } from "../ui/words.ts";
import { PanelView } from "./PanelView.tsx";
import { PreviewCode } from "./PreviewCode.tsx";
import { usePanelView } from "./view.ts";

interface Choice {
  readonly path?: string;
  readonly language?: string;
}

/** What was last chosen on each device. */
const useChoices = createSessionStore<Record<string, Choice | undefined>>(() => ({}));
const choose = (id: string, choice: Choice): void =>
  useChoices.setState((choices) => ({ [id]: { ...choices[id], ...choice } }));

export function ControlsTab({ device }: { device: DeviceSummary }) {
  const query = useQuery(api.panels.list, { id: device.id }, { revision: device.lastSeen });
  const wanted = useChoices((choices) => choices[device.id]?.path);
  return (
    <>
      <Loaded device={device} query={query}>
        {(entries) => {
          const path = (entries.find((entry) => entry.path === wanted) ?? entries[0])?.path;
          return (
            path && (
              <ChosenPanel device={device} path={path}>
                <PanelChooser
                  entries={entries}
                  path={path}
                  onChoose={(chosen) => choose(device.id, { path: chosen })}
                />
              </ChosenPanel>
            )
          );
        }}
      </Loaded>
      <PreviewCode id={device.id} />
      <WebPages device={device} />
    </>
  );
}

function ChosenPanel({
  device,
  path,
  children,
}: {
  device: DeviceSummary;
  path: string;
  children: ReactNode;
}) {
  const view = usePanelView(
    device,
    path,
    useChoices((choices) => choices[device.id]?.language),
  );
  const language = useViewState(view.key, (state) => state.language ?? "");
  const languages = useViewState(view.key, (state) => state.languages);
  return (
    <div className="stack">
      <div className="panel-tools">
        {children}
        <LanguageSelect
          language={language}
          languages={languages}
          onChange={(tag) => choose(device.id, { language: tag })}
        />
      </div>
      <PanelView view={view} />
    </div>
  );
}

function PanelChooser({
  entries,
  path,
  onChoose,
}: {
  entries: readonly PanelEntry[];
  path: string;
  onChoose(path: string): void;
}) {
  if (entries.length < 2) return null;
  const hasUnits = new Set(entries.map(({ unit }) => unit)).size > 1;
  return (
    <div className="segments" role="radiogroup" aria-label="Panel">
      {entries.map((entry) => (
        <label key={entry.path}>
          <input
            type="radio"
            name="panel"
            checked={entry.path === path}
            onChange={() => onChoose(entry.path)}
          />
          {[...(hasUnits ? [entry.unit] : []), entry.name].map(nameInWords).join(" · ")}
        </label>
      ))}
    </div>
  );
}

function WebPages({ device }: { device: DeviceSummary }) {
  const {
    value: pages = [],
    error,
    reload,
  } = useQuery(api.panels.webPages, { id: device.id }, { revision: device.interfaces });
  if (error) return <Problem error={error} action={<Button onClick={reload}>Try again</Button>} />;
  if (pages.length === 0) return null;
  return (
    <div className="card">
      {pages.map(({ unit, url }, index) => (
        <ActionRow
          key={index}
          icon={<Globe />}
          title={pages.length > 1 ? `${nameInWords(unit)}: web page` : "Web page"}
        >
          <Link url={url} />
        </ActionRow>
      ))}
    </div>
  );
}
