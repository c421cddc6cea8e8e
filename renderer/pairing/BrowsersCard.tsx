import { Pencil, QrCode, Smartphone } from "lucide-react";
import { useState } from "react";
import type { Invitation, PairedBrowser, WebState } from "../../core/api/client.ts";
import { api } from "../api/client.ts";
import { useAction } from "../api/use-action.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { ActionRow, Card } from "../ui/Card.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { NameDialog } from "../ui/NameDialog.tsx";
import { Problem } from "../ui/Problem.tsx";
import { InvitationDialog } from "./InvitationDialog.tsx";

export function BrowsersCard({ state: { browsers, urls } }: { state: WebState }) {
  const [invitation, setInvitation] = useState<Invitation>();
  const action = useAction();
  const invite = () => action.run(() => api.web.invite(), setInvitation);
  return (
    <div className="stack">
      <Card
        title="Paired browsers"
        tools={
          <Button tone="primary" icon={<QrCode />} disabled={urls.length === 0} onClick={invite}>
            Pair a browser
          </Button>
        }
      >
        {browsers.length === 0 && <p className="row muted">No browser is paired.</p>}
        {browsers.map((browser) => (
          <BrowserRow key={browser.id} browser={browser} />
        ))}
      </Card>
      <Problem error={action.error} />
      {invitation && (
        <InvitationDialog
          invitation={invitation}
          browsers={browsers}
          onClose={() => setInvitation(undefined)}
        />
      )}
    </div>
  );
}

const dateOf = (time: number): string =>
  new Date(time).toLocaleDateString(undefined, { dateStyle: "medium" });

function BrowserRow({ browser: { id, name, isConnected, lastSeenAt } }: { browser: PairedBrowser }) {
  const [dialog, setDialog] = useState<"rename" | "revoke">();
  const close = () => setDialog(undefined);
  return (
    <ActionRow
      icon={<Smartphone />}
      title={name}
      hint={isConnected ? "Connected" : `Last seen ${dateOf(lastSeenAt)}`}
    >
      <IconButton label={`Rename ${name}`} onClick={() => setDialog("rename")}>
        <Pencil />
      </IconButton>
      <Button aria-label={`Revoke ${name}`} onClick={() => setDialog("revoke")}>
        Revoke
      </Button>
      {dialog === "rename" && (
        <NameDialog
          title="Rename the browser"
          confirmLabel="Rename"
          name={name}
          onConfirm={(typed) => api.web.rename({ browser: id, name: typed })}
          onClose={close}
        />
      )}
      {dialog === "revoke" && (
        <Dialog
          title={`Revoke ${name}?`}
          confirmLabel="Revoke"
          isDangerous
          onConfirm={() => api.web.revoke({ browser: id })}
          onClose={close}
        >
          <p className="muted">It is cut off at once, and gets back in only with a new link.</p>
        </Dialog>
      )}
    </ActionRow>
  );
}
