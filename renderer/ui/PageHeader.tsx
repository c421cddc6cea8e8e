import type { ReactNode } from "react";
import { BackArrow } from "../navigation/BackArrow.tsx";

export interface Heading {
  icon: ReactNode;
  title: string;
  subtitle: string;
  /** Pills at the end of the line. */
  status?: ReactNode;
}

export function PageHeader({ icon, title, subtitle, status, children }: Heading & { children?: ReactNode }) {
  return (
    <header className="page-header">
      <div className="column">
        <div className="page-title">
          <BackArrow />
          {icon}
          <div className="grow">
            <h1 className="one-line">{title}</h1>
            <div className="muted one-line">{subtitle}</div>
          </div>
          {status}
        </div>
        {children}
      </div>
    </header>
  );
}

/** Stands where a device's page has the device's icon. */
export const PageIcon = ({ children }: { children: ReactNode }) => (
  <div className="device-icon page-icon">{children}</div>
);
