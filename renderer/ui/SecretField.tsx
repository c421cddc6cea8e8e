import { Eye, EyeOff } from "lucide-react";
import { useId, useState } from "react";
import { useCanSendSecrets } from "../stores/access.ts";
import { IconButton } from "./Button.tsx";
import { SecretsRefused } from "./SecretsRefused.tsx";

interface SecretFieldProps {
  label: string;
  value: string;
  /** It may stay empty, and a failure of its form is not taken to be about it. */
  isOptional?: boolean;
  placeholder?: string;
  onChange(value: string): void;
}

export function SecretField({ label, value, isOptional, placeholder, onChange }: SecretFieldProps) {
  const id = useId();
  const [isShown, setShown] = useState(false);
  if (!useCanSendSecrets()) return <SecretsRefused />;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <div className="with-button">
        <input
          id={id}
          type={isShown ? "text" : "password"}
          data-secret={isOptional ? undefined : true}
          autoComplete="off"
          spellCheck={false}
          required={!isOptional}
          placeholder={placeholder}
          value={value}
          onChange={(event) => onChange(event.target.value)}
        />
        <IconButton label={isShown ? "Hide" : "Show"} onClick={() => setShown(!isShown)}>
          {isShown ? <EyeOff /> : <Eye />}
        </IconButton>
      </div>
    </div>
  );
}
