/** Who is at the other end of a connection to the API. */
export type Access =
  /** The window, a command, or a tab with the token that `serve` printed. */
  { readonly kind: "owner" } | { readonly kind: "paired"; readonly isEncrypted: boolean };

export const OWNER: Access = { kind: "owner" };

export const mayCarrySecrets = (access: Access): boolean => access.kind === "owner" || access.isEncrypted;

/** What a page is told about itself before it connects. */
export type Admission =
  | { readonly status: "paired"; readonly name: string; readonly isEncrypted: boolean }
  /** `revoked` is for a browser that shows a secret which no longer counts. */
  | { readonly status: "unpaired" | "revoked" };
