// A name is saved in one language, and a device is listed by its name in its default language.
import type { SettingsSet } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { outcomeOf } from "../api/outcome.ts";
import { addNotice, noticeFailure, showNotice, withdrawNotice } from "../stores/notices.ts";
import { languageName } from "../ui/words.ts";
import { valueInWords } from "./editing.ts";

function textIn({ fields }: SettingsSet, key: string): string | undefined {
  const value = fields.find((field) => field.key === key)?.value;
  return typeof value === "string" ? value : undefined;
}

const topicOf = (id: string): string => `listed name ${id}`;

export const withdrawNameOffer = (id: string): void => withdrawNotice(topicOf(id));

/** After a name was saved that the list does not show, says why, and offers to put it there too. */
export async function offerListedName(id: string, saved: SettingsSet): Promise<void> {
  const name = textIn(saved, "DeviceName");
  const language = textIn(saved, "DefaultLanguage");
  if (name === undefined || !language || language === saved.language) return;
  const read = await outcomeOf(api.config.read({ id, language }));
  const listedName = read.ok ? textIn(read.value, "DeviceName") : undefined;
  if (listedName === undefined || listedName === name) return;

  const rename = async (): Promise<void> => {
    const changes = [{ key: "DeviceName", value: name }];
    const outcome = await noticeFailure(api.config.save({ id, language, changes }));
    const problem = outcome.ok ? outcome.value.problems[0] : undefined;
    if (problem) showNotice("error", problem.message);
  };
  addNotice({
    tone: "info",
    topic: topicOf(id),
    message: `Renamed in ${languageName(saved.language)}. It is listed by its ${languageName(language)} name, ${valueInWords(listedName)}.`,
    action: { label: "Rename that too", run: () => void rename() },
  });
}
