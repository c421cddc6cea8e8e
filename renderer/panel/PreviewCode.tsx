import { IS_OWNER } from "../api/admission.ts";
import { api } from "../api/client.ts";
import { useSubscription } from "../api/use-subscription.ts";
import { Card } from "../ui/Card.tsx";

/** Under a previewed panel: the code that a real device would have run. Any other device has none. */
export function PreviewCode({ id }: { id: string }) {
  const { value } = useSubscription(api.panels.watchCode, { id }, { isOn: IS_OWNER });
  if (!value?.isPreview) return null;
  return (
    <div className={value.runs.length > 0 ? "preview-dock" : undefined}>
      <Card title="Code that a real device would run">
        <div className="preview-code" role="log" tabIndex={0} aria-label="Code, the newest first">
          {value.runs.length === 0 && (
            <p className="row muted">
              Use a control to see its code from the file. The preview never runs it.
            </p>
          )}
          {value.runs.map(({ number, widget, code }) => (
            <div key={number} className="row">
              <span className="strong">{widget}</span>
              {code ? <code>{code}</code> : <span className="muted">The file gives no code.</span>}
            </div>
          ))}
        </div>
      </Card>
    </div>
  );
}
