import { ArrowRight, Check, CircleAlert } from "lucide-react";
import type { ImportReport, Omission } from "../../core/api/types.ts";
import { Spinner } from "../ui/Button.tsx";
import { Detail } from "../ui/Problem.tsx";
import { counted, fieldLabel, languageName, undirected } from "../ui/words.ts";
import { valueInWords } from "./editing.ts";

const REASONS: Record<Omission["reason"], string> = {
  name: "Kept as its own",
  id: "Kept as its own",
  secret: "Never imported",
  fact: "Never imported",
  "no-field": "Not on this device",
  "no-language": "Not on this device",
};

export function ImportStatus({ report, isDone }: { report: ImportReport | undefined; isDone?: boolean }) {
  if (!report) {
    return (
      <span className="import-status" role="img" aria-label="Comparing">
        <Spinner />
      </span>
    );
  }
  const { length } = report.differences;
  const refused = report.differences.filter(({ problem }) => problem).length;
  if (report.error || refused > 0) {
    return (
      <span className="import-status failed">
        <CircleAlert />
        {report.error
          ? "Failed"
          : `${length - refused} of ${length} ${isDone ? "changed" : "can be changed"}`}
      </span>
    );
  }
  if (length === 0) return <span className="import-status">Nothing to change</span>;
  if (!isDone) return <span className="import-status">{counted(length, "difference")}</span>;
  return (
    <span className="import-status done">
      <Check />
      {counted(length, "setting")} changed
    </span>
  );
}

/** Afterwards, only what went wrong. */
export function ImportDetails({ report, isDone }: { report: ImportReport; isDone?: boolean }) {
  const differences = report.differences.filter(({ problem }) => !isDone || problem);
  const omitted = new Map<string, string[]>();
  for (const { key, reason } of isDone ? [] : report.omissions) {
    const label = reason === "no-language" ? languageName(key) : fieldLabel(key);
    omitted.set(REASONS[reason], [...(omitted.get(REASONS[reason]) ?? []), label]);
  }
  return (
    <div className="import-details">
      {report.error && (
        <div className="muted">
          <p>{undirected(report.error.message)}</p>
          <Detail text={report.error.detail} />
        </div>
      )}
      {!isDone && report.isOtherModel && differences.length > 0 && (
        <p className="small caution-text">The file is from another model.</p>
      )}
      {differences.map(({ key, language, from, to, problem }) => (
        <div key={`${key} ${language}`} className="difference">
          <span>
            {fieldLabel(key)}
            {language && <span className="muted"> · {languageName(language)}</span>}
          </span>
          {problem ? (
            <span className="failed">{undirected(problem)}</span>
          ) : (
            <span>
              <span className="muted">{valueInWords(from)}</span>
              <ArrowRight role="img" aria-label="becomes" />
              {valueInWords(to)}
            </span>
          )}
        </div>
      ))}
      {[...omitted].map(([reason, labels]) => (
        <p key={reason} className="muted small">
          {reason}: {labels.join(", ")}
        </p>
      ))}
    </div>
  );
}
