import type { BackupItem } from "../../core/api/types.ts";

export const itemsInWords = (items: readonly BackupItem[]): string =>
  new Intl.ListFormat("en-GB").format(items.map(({ text }) => text));
