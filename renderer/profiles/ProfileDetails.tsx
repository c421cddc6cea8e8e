import type { ProfileSummary } from "../../core/api/types.ts";
import { directionsEscaped, undirected } from "../ui/words.ts";

export function scopeInWords({ appliesTo, devices }: ProfileSummary): string {
  const here = devices.length > 0 ? `Here that is ${devices.join(", ")}.` : "No listed device is one.";
  return undirected(`It applies to ${appliesTo}. ${here}`);
}

/** All that a profile does. The buttons come first, as they matter most. */
export function ProfileDetails({ summary }: { summary: ProfileSummary }) {
  const { profile, buttons, changes } = summary;
  return (
    <>
      <p>{scopeInWords(summary)}</p>
      <Lines
        title="Buttons that it adds, which ask first"
        lines={buttons.map(({ label, call }) => [label, directionsEscaped(call)])}
      />
      <Lines title="Entities that it changes" lines={changes.map(({ target, text }) => [target, text])} />
      {profile.description && (
        <Lines title="What its author says" lines={[["", undirected(profile.description)]]} />
      )}
    </>
  );
}

function Lines({ title, lines }: { title: string; lines: readonly (readonly [string, string])[] }) {
  if (lines.length === 0) return null;
  return (
    <div className="profile-lines">
      <h3>{title}</h3>
      <ul className="card" tabIndex={0} aria-label={title}>
        {lines.map(([name, text], index) => (
          <li key={index} className="row">
            <div className="strong">{name}</div>
            <div className="muted">{text}</div>
          </li>
        ))}
      </ul>
    </div>
  );
}
