/** Text as it is compared with what a person typed: case, outer spaces and Unicode form do not count. */
export const fold = (text: string): string => text.normalize().trim().toLowerCase();
