// What the owner is told of the web server. This file has only types.
import type { RemoteSettings } from "./settings.ts";

export interface PairedBrowser {
  readonly id: string;
  readonly name: string;
  readonly isConnected: boolean;
  /** Unix milliseconds. */
  readonly pairedAt: number;
  /** When it last connected, to within an hour. */
  readonly lastSeenAt: number;
}

export interface WebState {
  readonly isOn: boolean;
  /** `joynery serve --host` has decided `isOn` and `settings`. */
  readonly isFixed: boolean;
  readonly settings: RemoteSettings;
  /** Where browsers reach Joynery at present, the likeliest first. */
  readonly urls: readonly string[];
  /** Why they cannot, although it is on. */
  readonly problem?: string;
  readonly browsers: readonly PairedBrowser[];
}

export interface Invitation {
  /** It admits one browser. */
  readonly url: string;
  /** The same for this computer's other addresses. */
  readonly otherUrls: readonly string[];
  /** It can be typed in place of opening the link. */
  readonly code: string;
  /** Unix milliseconds. */
  readonly expiresAt: number;
}

export type ServeEvent =
  /** The first. `url` holds the token, so whoever has it is the owner. */
  | { readonly kind: "listening"; readonly url: string; readonly port: number }
  | { readonly kind: "log"; readonly message: string };
