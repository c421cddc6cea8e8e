import { useState } from "react";
import type { DeviceSummary } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { Loaded } from "../device/Loaded.tsx";
import { useEditedLanguages } from "../stores/drafts.ts";
import { useImport } from "../stores/import.ts";
import { Card } from "../ui/Card.tsx";
import { LanguageSelect } from "../ui/LanguageSelect.tsx";
import { Maintenance } from "./Maintenance.tsx";
import { FactoryPasscodeWarning, PasscodeCard } from "./PasscodeCard.tsx";
import { SettingsForm } from "./SettingsForm.tsx";
import { TransferCard } from "./TransferCard.tsx";

export function SettingsTab({ device }: { device: DeviceSummary }) {
  const [language, setLanguage] = useState<string>();
  const importCount = useImport((store) => store.finishedCount);
  const query = useQuery(
    api.config.read,
    { id: device.id, language },
    { revision: [device.lastSeen, importCount] },
  );
  const editedLanguages = useEditedLanguages(device.id);
  // The form follows the device's default language only until it is edited, as the edit may change that.
  if (language === undefined && query.value && editedLanguages.includes(query.value.language)) {
    setLanguage(query.value.language);
  }
  return (
    <Loaded device={device} query={query}>
      {(settings) => (
        <>
          <FactoryPasscodeWarning device={device} />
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
            <SettingsForm key={settings.language} device={device} settings={settings} query={query} />
          </Card>
          <PasscodeCard device={device} onForgotten={query.reload} />
          <TransferCard device={device} />
          <Maintenance device={device} onReset={query.reload} />
        </>
      )}
    </Loaded>
  );
}
