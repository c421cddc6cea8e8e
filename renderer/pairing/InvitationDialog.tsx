import { CircleCheck, Clock } from "lucide-react";
import { useState } from "react";
import type { Invitation, PairedBrowser } from "../../core/api/client.ts";
import { Button } from "../ui/Button.tsx";
import { Modal } from "../ui/Modal.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { useIsLate } from "../ui/use-is-late.ts";
import { QrCode } from "./QrCode.tsx";

interface InvitationDialogProps {
  invitation: Invitation;
  browsers: readonly PairedBrowser[];
  onClose(): void;
}

export function InvitationDialog({ invitation, browsers, onClose }: InvitationDialogProps) {
  const [knownIds] = useState(() => browsers.map(({ id }) => id));
  const [lifetimeMs] = useState(() => invitation.expiresAt - Date.now());
  const hasExpired = useIsLate(lifetimeMs);
  const paired = browsers.find(({ id }) => !knownIds.includes(id));
  return (
    <Modal title="Pair a browser" onClose={onClose}>
      {(close) => (
        <div className="stack">
          <div role="status">
            {paired && <Placeholder icon={<CircleCheck />} title={`${paired.name} is paired`} />}
            {!paired && hasExpired && (
              <Placeholder icon={<Clock />} tone="absent" title="The link has expired">
                Close this, and make a new one.
              </Placeholder>
            )}
          </div>
          {!paired && !hasExpired && <Link invitation={invitation} />}
          <div className="buttons">
            <Button tone={paired ? "primary" : "plain"} onClick={close}>
              {paired ? "Done" : "Close"}
            </Button>
          </div>
        </div>
      )}
    </Modal>
  );
}

function Link({ invitation: { url: firstUrl, otherUrls, code } }: { invitation: Invitation }) {
  const [url, setUrl] = useState(firstUrl);
  return (
    <>
      <p className="muted">
        Scan this with a phone on the same network. It admits one browser, within 10 minutes.
      </p>
      <QrCode text={url} label="The link as a QR code" />
      {otherUrls.length > 0 && (
        <label className="field">
          This computer’s address
          <select value={url} onChange={({ target }) => setUrl(target.value)}>
            {[firstUrl, ...otherUrls].map((each) => (
              <option key={each} value={each}>
                {new URL(each).host}
              </option>
            ))}
          </select>
        </label>
      )}
      <label className="field">
        Link
        <input readOnly value={url} onFocus={({ target }) => target.select()} />
      </label>
      <p className="muted">
        Or open {new URL("pair", url).href} and type <code className="pairing-code">{code}</code>
      </p>
    </>
  );
}
