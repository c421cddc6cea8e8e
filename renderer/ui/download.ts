const MAX_STEM_LENGTH = 60;

/** The start of a file's name, from a name that may hold anything. */
export const fileStem = (name: string): string =>
  (name.match(/[\p{L}\p{N}]+/gu) ?? ["Device"]).join(" ").slice(0, MAX_STEM_LENGTH);

/** A browser puts it among its downloads, and Electron asks where to save it. */
export function download(fileName: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  const link = document.createElement("a");
  link.href = href;
  link.download = fileName;
  link.click();
  URL.revokeObjectURL(href);
}
