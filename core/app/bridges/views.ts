// What clients are told about the bridges.
import type { DlnaChoices, MqttChoices } from "./choices.ts";
import type { DlnaSettings, MqttSettings } from "./settings.ts";

export interface BridgeStatus {
  /**
   * One that is `failing` keeps trying, and `lastError` says why. One that is `stopped` is switched on, but runs only
   * in the app or `serve`.
   */
  readonly phase: "off" | "stopped" | "starting" | "running" | "failing";
  /** It stays after the bridge has recovered. `time` is in Unix milliseconds. */
  readonly lastError?: { readonly message: string; readonly time: number };
  /** A flag of `serve` has switched it on. Its settings are then those that hold, and cannot be changed. */
  readonly isSetByServe: boolean;
}

export interface MqttBridgeState extends BridgeStatus {
  readonly settings: MqttSettings;
  readonly hasPassword: boolean;
  /** The password comes from `JOYNERY_MQTT_PASSWORD`, and a stored one is not used. */
  readonly isPasswordFixed: boolean;
  readonly choices: MqttChoices;
}

export interface DlnaBridgeState extends BridgeStatus {
  readonly settings: DlnaSettings;
  readonly choices: DlnaChoices;
}

export interface BridgesState {
  readonly mqtt: MqttBridgeState;
  readonly dlna: DlnaBridgeState;
}

/** A button or a lock, which MQTT exposes only when it is chosen. */
export interface BridgeChoice {
  readonly key: string;
  readonly label: string;
  /** The part of the device that it belongs to. */
  readonly group?: string;
  readonly kind: "button" | "lock";
  /** What the app asks before it is pressed. Over MQTT nobody is asked. */
  readonly question?: string;
  readonly isChosen: boolean;
}

/** The certificates in an authority's file. */
export interface BrokerAuthority {
  /** They alone, without any key that the file holds. */
  readonly pem: string;
  readonly certificates: readonly {
    readonly name: string;
    /** In Unix milliseconds. */
    readonly expiresAt: number;
  }[];
}

/** What the bridges could offer, and what they do. */
export interface BridgeOffers {
  /** Every listed device that may have entities. */
  readonly devices: readonly {
    readonly id: string;
    readonly name: string;
    readonly isExposed: boolean;
    readonly chosenCount: number;
  }[];
  readonly speakers: readonly { readonly id: string; readonly name: string; readonly isOffered: boolean }[];
  readonly groups: readonly { readonly name: string; readonly isOffered: boolean }[];
}
