import type { ReactNode } from "react";

interface PlaceholderProps {
  icon: ReactNode;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}

/** Takes the place of content that is missing, and says why. */
export function Placeholder({ icon, title, children, action }: PlaceholderProps) {
  return (
    <div className="placeholder">
      <div className="placeholder-icon">{icon}</div>
      <h2>{title}</h2>
      {children && <div className="muted">{children}</div>}
      {action}
    </div>
  );
}
