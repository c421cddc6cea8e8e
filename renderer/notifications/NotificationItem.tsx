import { X } from "lucide-react";
import { useState } from "react";
import type { DeviceSummary, LocalizedNotification } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { Damage } from "../panel/Damage.tsx";
import { PanelView } from "../panel/PanelView.tsx";
import { usePanelView } from "../panel/view.ts";
import { useDevices } from "../stores/devices.ts";
import { expandNotification, useNotifications } from "../stores/notifications.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { LanguageSelect } from "../ui/LanguageSelect.tsx";
import { Link } from "../ui/Link.tsx";
import { languageName, undirected } from "../ui/words.ts";
import { lookOf } from "./looks.tsx";

interface ItemProps {
  notification: LocalizedNotification;
  onDismiss(): void;
}

export function NotificationItem({ notification, onDismiss }: ItemProps) {
  const { key, type, source, texts, iconUrl, audioUrls = {}, custom = {}, panelPath } = notification;
  const [language, setLanguage] = useState(notification.language);
  const isExpanded = useNotifications(({ expanded }) => expanded.includes(key));
  const device = useDevices(({ devices }) =>
    devices.find(({ busName, online }) => online && busName === notification.sender),
  );
  const image = useQuery(api.notifications.icon, { key }, { revision: device?.id }).value;
  const look = lookOf(notification.alert?.severity ?? type);
  const languages = Object.keys(texts);
  const time = new Date(notification.receivedAt).toLocaleTimeString("en", { timeStyle: "short" });

  return (
    <article className={`notification ${type}`} aria-label={`${look.name} from ${source}`}>
      <header>
        <span className="badge">{look.icon}</span>
        <div className="grow">
          <div className="strong one-line">{source}</div>
          <div className="muted small one-line">
            {[look.name, time, languages.length === 1 && languageName(language)].filter(Boolean).join(" · ")}
          </div>
        </div>
        <IconButton label="Dismiss" onClick={onDismiss}>
          <X />
        </IconButton>
      </header>
      <div className="notification-text">
        <p className="grow lines" dir="auto">
          {texts[language]}
        </p>
        {image && <img src={image} alt="" />}
      </div>
      <Damage text={notification.damage} />
      {panelPath && isExpanded && device && (
        <Answer
          device={device}
          path={panelPath}
          language={language}
          onDone={() => expandNotification(key, false)}
        />
      )}
      {panelPath && !device && <p className="muted small">Its controls appear when the device is online.</p>}
      <footer>
        {panelPath && device && !isExpanded && (
          <Button tone="primary" onClick={() => expandNotification(key, true)}>
            Open
          </Button>
        )}
        <LanguageSelect language={language} languages={languages} onChange={setLanguage} />
        {iconUrl && !image && <Link url={iconUrl}>Icon</Link>}
        {Object.entries(audioUrls).map(([tag, url]) => (
          <Link key={tag} url={url}>
            Listen in {languageName(tag)}
          </Link>
        ))}
      </footer>
      {Object.keys(custom).length > 0 && (
        <details>
          <summary>Details</summary>
          <code className="lines">
            {Object.entries(custom).map(([name, value]) => undirected(`${name}: ${value}\n`))}
          </code>
        </details>
      )}
    </article>
  );
}

function Answer({
  device,
  path,
  language,
  onDone,
}: {
  device: DeviceSummary;
  path: string;
  language: string;
  onDone(): void;
}) {
  const view = usePanelView(device, path, language);
  return <PanelView view={view} onDone={onDone} />;
}
