// A name is saved in one language, and a device is listed by its name in its default language.
import type { SettingsSet } from "./config-form.ts";
import type { ConfigEditor } from "./config.ts";

export interface ListedName {
  readonly name: string;
  /** The device's default language. */
  readonly language: string;
}

function textIn({ fields }: SettingsSet, key: string): string | undefined {
  const value = fields.find((field) => field.key === key)?.value;
  return typeof value === "string" ? value : undefined;
}

/** The name by which the device is still listed, if that is not the one that has just been saved. */
export async function otherListedName(
  config: ConfigEditor,
  id: string,
  saved: SettingsSet,
): Promise<ListedName | undefined> {
  const language = textIn(saved, "DefaultLanguage");
  if (!language || language === saved.language) return undefined;
  // The change is made, so a failure here must not hide it.
  const listed = await config.read(id, language).catch(() => undefined);
  const name = listed && textIn(listed, "DeviceName");
  if (name === undefined || name === textIn(saved, "DeviceName")) return undefined;
  return { name, language };
}
