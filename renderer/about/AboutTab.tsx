import { Info } from "lucide-react";
import { useState } from "react";
import type { AboutDetails, DeviceSummary, Field } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { useQuery } from "../api/use-query.ts";
import { Fingerprint } from "../device/Certificate.tsx";
import { Loaded } from "../device/Loaded.tsx";
import { PROOFS } from "../device/proofs.ts";
import { Card, Fact } from "../ui/Card.tsx";
import { LanguageSelect } from "../ui/LanguageSelect.tsx";
import { Link } from "../ui/Link.tsx";
import { directionsEscaped, fieldLabel, languageName, undirected } from "../ui/words.ts";

/** The 14 standard fields, in two groups. */
const DEVICE_KEYS = [
  "DeviceName",
  "Description",
  "Manufacturer",
  "ModelNumber",
  "HardwareVersion",
  "DateOfManufacture",
  "SupportUrl",
];
const SOFTWARE_KEYS = [
  "AppName",
  "SoftwareVersion",
  "AJSoftwareVersion",
  "DefaultLanguage",
  "SupportedLanguages",
  "DeviceId",
  "AppId",
];

export function AboutTab({ device }: { device: DeviceSummary }) {
  const [language, setLanguage] = useState<string>();
  const query = useQuery(api.devices.about, { id: device.id, language }, { revision: device.lastSeen });
  return (
    <Loaded device={device} query={query}>
      {(about) => {
        const standard = (keys: string[]) =>
          keys.map((key) => (
            <FieldFact key={key} name={key} field={about.fields.find((field) => field.key === key)} />
          ));
        const vendor = about.fields.filter(
          ({ key }) => !DEVICE_KEYS.includes(key) && !SOFTWARE_KEYS.includes(key),
        );
        return (
          <>
            {about.isPartial && (
              <p className="callout">
                <Info />
                This device did not give its details, so this is only what it announced.
              </p>
            )}
            <Card
              title="Device"
              tools={
                <LanguageSelect
                  language={language ?? about.language}
                  languages={about.languages}
                  onChange={setLanguage}
                />
              }
            >
              <dl>{standard(DEVICE_KEYS)}</dl>
            </Card>
            <Card title="Software">
              <dl>{standard(SOFTWARE_KEYS)}</dl>
            </Card>
            {vendor.length > 0 && (
              <Card title="From the maker">
                <dl>
                  {vendor.map((field) => (
                    <FieldFact key={field.key} name={field.key} field={field} />
                  ))}
                </dl>
              </Card>
            )}
            <Authentication device={device} />
            <OnTheBus device={device} about={about} />
          </>
        );
      }}
    </Loaded>
  );
}

function Authentication({ device }: { device: DeviceSummary }) {
  const proof = device.passcode?.proof;
  if (!proof) return null;
  const { title, caveat } = PROOFS[proof.mechanism];
  return (
    <Card title="Security">
      <dl>
        <Fact label="Secure calls">
          {title} <code className="muted">{proof.mechanism}</code>
          {caveat && <div className="muted">{caveat}</div>}
        </Fact>
        {proof.user && <Fact label="User name">{proof.user}</Fact>}
        {proof.certificate && (
          <Fact label="Fingerprint">
            <Fingerprint value={proof.certificate} />
          </Fact>
        )}
      </dl>
    </Card>
  );
}

function OnTheBus({ device, about }: { device: DeviceSummary; about: AboutDetails }) {
  return (
    <Card title="On the network">
      <dl>
        {about.address && <Fact label="Address">{about.address}</Fact>}
        <Fact label="Bus name">
          <code>{device.busName}</code>
        </Fact>
        {about.objects.map(({ path, interfaces }) => (
          <Fact key={path} label={<code>{path}</code>}>
            <code className="lines">{interfaces.join("\n")}</code>
          </Fact>
        ))}
      </dl>
    </Card>
  );
}

function FieldFact({ name, field }: { name: string; field: Field | undefined }) {
  const isEmpty = field === undefined || field.value === "";
  return (
    <Fact label={fieldLabel(name)}>
      {isEmpty ? <span className="muted">Not given</span> : <FieldValue field={field} />}
    </Fact>
  );
}

function FieldValue({ field: { key: name, signature, value } }: { field: Field }) {
  const texts = [value].flat().map(String);
  if (name === "DefaultLanguage" || name === "SupportedLanguages") return texts.map(languageName).join(", ");
  if (name === "DeviceId" || signature === "ay") return <code>{texts}</code>;
  if (typeof value === "boolean") return value ? "Yes" : "No";
  if (typeof value === "string" && /^https?:\/\/\S+$/i.test(value)) return <Link url={value} />;
  return typeof value !== "object" || signature === "as" ? (
    undirected(texts.join(", "))
  ) : (
    <code>{directionsEscaped(JSON.stringify(value))}</code>
  );
}
