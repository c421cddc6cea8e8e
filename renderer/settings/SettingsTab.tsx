import { useState } from "react";
import type { DeviceSummary } from "../../core/app/contract.ts";
import { useQuery } from "../bridge/hooks.ts";
import { Loaded } from "../device/Loaded.tsx";
import { Card } from "../ui/Card.tsx";
import { LanguageSelect } from "../ui/LanguageSelect.tsx";
import { Maintenance } from "./Maintenance.tsx";
import { SettingsForm } from "./SettingsForm.tsx";

export function SettingsTab({ device }: { device: DeviceSummary }) {
  const [language, setLanguage] = useState<string>();
  const query = useQuery("readConfig", { id: device.id, language }, device.lastSeen);
  return (
    <Loaded device={device} query={query}>
      {(settings) => (
        <>
          <Card
            title="Settings"
            tools={
              <LanguageSelect
                language={language ?? settings.language}
                languages={settings.languages}
                onChange={setLanguage}
              />
            }
          >
            <SettingsForm key={settings.language} id={device.id} settings={settings} query={query} />
          </Card>
          <Maintenance device={device} onReset={query.reload} />
        </>
      )}
    </Loaded>
  );
}
