import { Languages } from "lucide-react";
import { languageName } from "./words.ts";

interface LanguageSelectProps {
  language: string;
  languages: readonly string[];
  onChange(language: string): void;
}

export function LanguageOptions({ languages }: { languages: readonly string[] }) {
  return [...new Set(languages)].map((tag) => (
    <option key={tag} value={tag}>
      {languageName(tag)}
    </option>
  ));
}

export function LanguageSelect({ language, languages, onChange }: LanguageSelectProps) {
  if (languages.length < 2) return null;
  return (
    <div className="with-icon">
      <Languages />
      <select aria-label="Language" value={language} onChange={(event) => onChange(event.target.value)}>
        <LanguageOptions languages={languages} />
      </select>
    </div>
  );
}
