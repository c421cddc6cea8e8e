// Arguments that several subjects take.
import * as z from "zod";
import { WIFI_AUTHS } from "../services/onboarding/credentials.ts";

export const text = z.string().max(4096);
/** @alias */
export const id = text;
export const ids = z.array(id).max(4096);
export const language = text.optional();
/** The reader's, best first. */
export const languages = z.array(text).max(64).optional();
export const milliseconds = z.number().positive();
export const credentials = { ssid: text, auth: z.enum(WIFI_AUTHS), password: text };
