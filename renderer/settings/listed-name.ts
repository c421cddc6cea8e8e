// A name is saved in one language, and a device is listed by its name in its default language.
import type { ListedName, SettingsSet } from "../../core/api/types.ts";
import { api } from "../api/client.ts";
import { addNotice, noticeFailure, showNotice, withdrawNotice } from "../stores/notices.ts";
import { languageName } from "../ui/words.ts";
import { valueInWords } from "./editing.ts";

const topicOf = (id: string): string => `listed name ${id}`;

export const withdrawNameOffer = (id: string): void => withdrawNotice(topicOf(id));

/** After a name was saved that the list does not show, says why, and offers to put it there too. */
export function offerListedName(id: string, saved: SettingsSet, listed: ListedName): void {
  const { language } = listed;
  const name = saved.fields.find(({ key }) => key === "DeviceName")?.value ?? "";

  const rename = async (): Promise<void> => {
    const changes = [{ key: "DeviceName", value: name }];
    const outcome = await noticeFailure(api.config.save({ id, language, changes }));
    const problem = outcome.ok ? outcome.value.problems[0] : undefined;
    if (problem) showNotice("error", problem.message);
  };
  addNotice({
    tone: "info",
    topic: topicOf(id),
    message: `Renamed in ${languageName(saved.language)}. It is listed by its ${languageName(language)} name, ${valueInWords(listed.name)}.`,
    action: { label: "Rename that too", run: () => void rename() },
  });
}
