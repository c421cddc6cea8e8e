import { useState, type ComponentProps } from "react";
import type { RemoteSettings } from "../../core/api/client.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { typedPath } from "../ui/words.ts";

type Typed = Record<"port" | "certFile" | "keyFile" | "url" | "proxies", string>;

function toTyped({ port, certificate, url = "", proxies = [] }: RemoteSettings): Typed {
  return {
    port: port?.toString() ?? "",
    certFile: "",
    keyFile: "",
    ...certificate,
    url,
    proxies: proxies.join(", "),
  };
}

function fromTyped(typed: Typed): RemoteSettings {
  const certFile = typedPath(typed.certFile);
  const keyFile = typedPath(typed.keyFile);
  if ((certFile === "") !== (keyFile === "")) {
    throw new JoyneryError("invalid-value", "Give both the certificate and its key, or neither.");
  }
  return {
    port: typed.port === "" ? undefined : Number(typed.port),
    certificate: certFile === "" ? undefined : { certFile, keyFile },
    url: typed.url.trim() || undefined,
    proxies: typed.proxies.split(/[\s,]+/).filter(Boolean),
  };
}

export function AddressDialog({ settings, onClose }: { settings: RemoteSettings; onClose(): void }) {
  const [typed, setTyped] = useState(() => toTyped(settings));
  const field = (label: string, key: keyof Typed, props: ComponentProps<"input">) => (
    <label className="field">
      {label}
      <input
        spellCheck={false}
        value={typed[key]}
        onChange={({ target }) => setTyped({ ...typed, [key]: target.value })}
        {...props}
      />
    </label>
  );
  return (
    <Dialog
      title="Address and certificate"
      confirmLabel="Save"
      onConfirm={async () => api.web.configure({ settings: { ...settings, ...fromTyped(typed) } })}
      onClose={onClose}
    >
      <p className="muted">All of these are optional. A phone must open the new address after a change.</p>
      {field("Port", "port", { type: "number", min: 1, max: 65_535, placeholder: "9960" })}
      {field("Certificate", "certFile", { placeholder: "The full path of a PEM file" })}
      {field("Its private key", "keyFile", { placeholder: "The full path of a PEM file" })}
      {field("The address that browsers use", "url", { type: "url", placeholder: "https://home.example" })}
      {field("Reverse proxies on other computers", "proxies", { placeholder: "IP addresses" })}
    </Dialog>
  );
}
