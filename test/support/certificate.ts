import { execFileSync } from "node:child_process";
import { join } from "node:path";

/** A self-signed one. `names` is as in `IP:127.0.0.1,DNS:home.test`. */
export function makeCertificate(folder: string, names = "IP:127.0.0.1") {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folder, name));
  const request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=test".split(" ");
  const files = ["-keyout", key, "-out", cert];
  execFileSync("openssl", [...request, "-addext", `subjectAltName=${names}`, ...files], { stdio: "ignore" });
  return { key, cert };
}
