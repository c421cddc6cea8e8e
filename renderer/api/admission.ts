// Whether this browser is let in. The desktop app and a tab with `serve`'s token always are.
import { create } from "zustand";
import type { Access, Admission } from "../../core/api/client.ts";
import type { Failure } from "../../core/api/types.ts";
import { fromFailure, JoyneryError, toFailure } from "../../core/base/errors.ts";
import { shell } from "./shell.ts";

const ANSWER_MS = 5_000;

interface AdmissionStore {
  /** Undefined until Joynery has answered. */
  admission?: Admission | { readonly status: "owner" };
  /** Why the link that opened this page did not pair it. */
  linkFailure?: Failure;
}

export const IS_OWNER =
  shell !== undefined ||
  (new URLSearchParams(location.search).has("token") &&
    ["127.0.0.1", "localhost"].includes(location.hostname));

export const useAdmission = create<AdmissionStore>(() =>
  IS_OWNER ? { admission: { status: "owner" } } : {},
);

export function accessOf({ admission }: AdmissionStore): Access {
  if (admission?.status === "owner") return { kind: "owner" };
  return { kind: "paired", isEncrypted: admission?.status === "paired" && admission.isEncrypted };
}

/** The routes are relative, so that they also hold under a reverse proxy's path. */
async function ask(route: "session" | "pair" | "unpair", body?: object): Promise<Admission> {
  const post = body && { method: "POST", body: JSON.stringify(body) };
  let response: Response;
  let answer: unknown;
  try {
    response = await fetch(route, { ...post, signal: AbortSignal.timeout(ANSWER_MS) });
    answer = await response.json();
  } catch {
    throw new JoyneryError("disconnected", "Joynery does not answer.");
  }
  if (!response.ok) throw fromFailure(answer as Failure);
  const admission = answer as Admission;
  // Loading anew is the sure way to forget all that the page knows of the house.
  if (useAdmission.getState().admission?.status === "paired" && admission.status !== "paired") {
    location.replace("pair");
  }
  useAdmission.setState({ admission });
  return admission;
}

/** Takes a whole link too. */
export async function pair(code: string): Promise<void> {
  await ask("pair", { code: code.slice(code.lastIndexOf("#") + 1) });
  if ((await ask("session")).status === "paired") return;
  throw new JoyneryError(
    "refused",
    "This browser does not keep Joynery’s cookie. Allow cookies, and pair it again.",
  );
}

export const unpair = (): Promise<unknown> => ask("unpair", {});

/** The code leaves the address first, so that it is in no bookmark. */
async function pairByLink(): Promise<void> {
  if (IS_OWNER || !location.pathname.endsWith("/pair")) return;
  const code = location.hash.slice(1);
  history.replaceState(null, "", ".");
  if (code === "") return;
  await pair(code).catch((error: unknown) => useAdmission.setState({ linkFailure: toFailure(error) }));
}

const pairingByLink = pairByLink();

/** A refused WebSocket does not tell the page why, so it asks before each attempt. */
export async function requireAdmission(): Promise<void> {
  await pairingByLink;
  const { status } = await ask("session");
  if (status !== "paired") throw new JoyneryError("not-allowed", "This browser is not paired.");
}
