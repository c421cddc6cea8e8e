import * as Tabs from "@radix-ui/react-tabs";
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { openTab, tabSlug, useOpenTabs } from "../stores/tabs.ts";
import { PageHeader, type Heading } from "./PageHeader.tsx";

export interface PageTab {
  name: string;
  Icon: LucideIcon;
  isUnsaved?: boolean;
  /** Stands after its name. */
  mark?: ReactNode;
  content: ReactNode;
}

interface TabbedPageProps extends Heading {
  /** The open tab is remembered by it. */
  id: string;
  tabs: readonly PageTab[];
  /** Also called for the tab that is open already. */
  onChoose?(): void;
}

export function TabbedPage({ id, tabs, onChoose, ...heading }: TabbedPageProps) {
  const wanted = useOpenTabs((open) => open[id]);
  // They become parts of ids, which must have no space.
  const slugs = tabs.map(({ name }) => tabSlug(name));
  return (
    <Tabs.Root
      className="page"
      value={slugs.find((slug) => slug === wanted) ?? slugs[0]}
      onValueChange={(slug) => {
        openTab(id, slug);
        onChoose?.();
      }}
    >
      <PageHeader {...heading}>
        <Tabs.List className="tabs" aria-label="Sections">
          {tabs.map(({ name, Icon, isUnsaved, mark }) => (
            <Tabs.Trigger key={name} value={tabSlug(name)} onClick={onChoose}>
              <Icon />
              {name}
              {isUnsaved && <span className="dot unsaved" />}
              {mark}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
      </PageHeader>
      {tabs.map(({ name, content }) => (
        <Tabs.Content key={name} value={tabSlug(name)} className="tab-panel">
          {content}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
