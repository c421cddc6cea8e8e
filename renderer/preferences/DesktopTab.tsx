import { Info } from "lucide-react";
import { useEffect, useState } from "react";
import type { DesktopChoices, DesktopPreferences, DesktopShell } from "../../core/api/desktop.ts";
import type { Failure } from "../../core/api/types.ts";
import { Card } from "../ui/Card.tsx";
import { Problem } from "../ui/Problem.tsx";
import { SwitchRow } from "../ui/SwitchRow.tsx";

export function DesktopTab({ shell }: { shell: DesktopShell<File> }) {
  const { preferences, error, change } = usePreferences(shell);
  if (!preferences) return <Problem error={error} />;
  const { staysInTray, startsAtLogin, hasTray } = preferences;
  return (
    <div className="column stack">
      <Card title="Staying on">
        <SwitchRow
          title="Stay in the tray when the window closes"
          hint="Music plays on, and phones and small devices stay connected."
          isOn={staysInTray}
          onChange={(isOn) => change({ staysInTray: isOn })}
        />
        <SwitchRow
          title="Start at login"
          hint={staysInTray ? "Joynery starts in the tray, without its window." : "Joynery opens its window."}
          isOn={startsAtLogin}
          onChange={(isOn) => change({ startsAtLogin: isOn })}
        />
      </Card>
      {staysInTray && !hasTray && (
        <div className="callout" role="status">
          <Info />
          <p>
            This desktop seems to have no tray. Joynery stays on all the same: start it again to open its
            window, and choose Quit in the File menu to end it.
          </p>
        </div>
      )}
      <Problem error={error} />
    </div>
  );
}

/** The shell answers in order, each time with how things then stand. */
function usePreferences(shell: DesktopShell<File>) {
  const [state, setState] = useState<{ preferences?: DesktopPreferences; error?: Failure }>({});
  const [asked, setAsked] = useState<Partial<DesktopChoices>>({});
  useEffect(() => {
    void shell.changePreferences(asked).then((outcome) => {
      setState((last) => (outcome.ok ? { preferences: outcome.value } : { ...last, error: outcome.error }));
    });
  }, [shell, asked]);
  return { ...state, change: setAsked };
}
