import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { makeCertificate } from "./certificate.ts";
import { hasLan } from "./lan.ts";
import { isInstalled } from "./processes.ts";

/** Its ports are fixed, so it needs a network namespace too. */
export const hasNginx = hasLan && isInstalled("nginx") && isInstalled("openssl");

/** A reverse proxy with the manual's own lines, for a `serve` that has the flags that this resolves to. */
export async function startNginx(sandbox) {
  const folder = sandbox.folder();
  const { cert, key } = makeCertificate(folder);
  const [, location] = /```nginx\n([^`]+)```/.exec(readFileSync("docs/owner/phone.md", "utf8"));
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (kind) => `${kind}_temp_path ${folder};`,
  );
  writeFileSync(
    join(folder, "nginx.conf"),
    `user root; daemon off; master_process off; pid ${folder}/pid; error_log stderr notice; events {}
    http { access_log off; ${temporary.join(" ")}
      server { listen 127.0.0.1:8443 ssl; ssl_certificate ${cert}; ssl_certificate_key ${key}; ${location} } }`,
  );
  await sandbox.start(["nginx", "-e", "stderr", "-c", join(folder, "nginx.conf")]).printed(/event method/);
  return {
    ca: readFileSync(cert),
    flags: ["--host", "127.0.0.1", "--url", "https://127.0.0.1:8443/joynery"],
  };
}
