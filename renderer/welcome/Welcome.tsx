import { House, Radar } from "lucide-react";
import { useId, type ReactNode } from "react";
import logo from "../../assets/icon.svg";
import type { LaunchState, Mode } from "../../core/api/client.ts";
import { IS_OWNER } from "../api/admission.ts";
import { ignoreFailure } from "../api/outcome.ts";
import { chooseMode } from "../stores/launch.ts";
import { Spinner } from "../ui/Button.tsx";
import { Placeholder } from "../ui/Placeholder.tsx";
import { Problem } from "../ui/Problem.tsx";

const STARTING = { network: "Starting the search", demo: "Opening the demo house" };

/** Fills the window while neither the network nor the demo house is open. */
export function Welcome({ state }: { state: LaunchState }) {
  if (state.phase !== "asking" || !IS_OWNER) {
    const title =
      state.phase === "asking" ? "Waiting for Joynery to be set up on its computer" : STARTING[state.mode];
    return (
      <main className="whole-window">
        <h1 className="visually-hidden">Joynery</h1>
        <div className="whole-window" role="status">
          <Placeholder icon={<Spinner />} title={title} />
        </div>
      </main>
    );
  }
  return (
    <main className="whole-window">
      <div className="welcome stack wide">
        <header>
          <img src={logo} alt="" />
          <h1>Welcome to Joynery</h1>
          <p className="muted">Set up, control and play to the AllJoyn devices in your home.</p>
        </header>
        <div className="welcome-choices">
          <Choice mode="network" icon={<Radar />} title="Search my network">
            Finds speakers, lamps and appliances on this computer’s networks. It needs no account.
          </Choice>
          <Choice mode="demo" icon={<House />} title="Try the demo house">
            Simulated devices to try everything on. It all stays on this computer.
          </Choice>
        </div>
        <Problem error={state.error} />
        <p className="muted small">Nothing is sent until you choose, and you can switch at any time.</p>
      </div>
    </main>
  );
}

function Choice({
  mode,
  icon,
  title,
  children,
}: {
  mode: Mode;
  icon: ReactNode;
  title: string;
  children: ReactNode;
}) {
  const hintId = useId();
  return (
    <button
      type="button"
      className="card"
      aria-label={title}
      aria-describedby={hintId}
      onClick={() => ignoreFailure(chooseMode(mode))}
    >
      <span className="placeholder-icon inviting">{icon}</span>
      <span className="welcome-title">{title}</span>
      <span id={hintId} className="muted">
        {children}
      </span>
    </button>
  );
}
