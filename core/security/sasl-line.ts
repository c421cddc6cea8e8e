// The SASL lines that `AuthChallenge` carries.
import { upperHex } from "./derive.ts";

export const SRP_NAME = "ALLJOYN_SRP_KEYX";

export const saslLine = (...words: string[]): string => `${words.join(" ")}\r\n`;

export const saslWords = (line: string): string[] => line.trim().split(" ");

/** Payloads are hex-encoded even when they are hex already. */
export const encodePayload = (text: string): string => upperHex(Buffer.from(text));

export const decodePayload = (hex = ""): string => Buffer.from(hex, "hex").toString();
