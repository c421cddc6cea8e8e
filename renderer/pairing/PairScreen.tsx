import { useState, type FormEvent } from "react";
import logo from "../../assets/icon.svg";
import { pair, useAdmission } from "../api/admission.ts";
import { useAction } from "../api/use-action.ts";
import { Button } from "../ui/Button.tsx";
import { Problem } from "../ui/Problem.tsx";

export function PairScreen({ isRevoked }: { isRevoked: boolean }) {
  const linkFailure = useAdmission((state) => state.linkFailure);
  const [code, setCode] = useState("");
  const action = useAction();
  const submit = (event: FormEvent) => {
    event.preventDefault();
    useAdmission.setState({ linkFailure: undefined });
    // The page then starts afresh, without waiting for its next attempt to connect.
    action.run(
      () => pair(code),
      () => location.reload(),
    );
  };
  return (
    <main className="whole-window">
      <div className="welcome pair-screen stack wide">
        <header>
          <img src={logo} alt="" />
          <h1>{isRevoked ? "This browser is no longer paired" : "Pair this browser"}</h1>
          <p className="muted">
            On the computer that runs Joynery, choose <strong>Pair a browser</strong> under Preferences, or
            run <code>joynery pair</code>. Then scan the QR code, or type the code here.
          </p>
        </header>
        <form className="stack" onSubmit={submit}>
          <label className="field">
            Code
            <input
              required
              autoCapitalize="characters"
              autoComplete="one-time-code"
              spellCheck={false}
              maxLength={500}
              placeholder="XXXX-XXXX-XXXX-XXXX"
              value={code}
              onChange={({ target }) => setCode(target.value)}
            />
          </label>
          <Problem error={action.error ?? linkFailure} />
          <Button type="submit" tone="primary" isBusy={action.isBusy}>
            Pair
          </Button>
        </form>
      </div>
    </main>
  );
}
