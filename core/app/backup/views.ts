// What clients give and see.

export interface BackupItem {
  /** Such as `rooms` or `passcodes`. */
  readonly kind: string;
  readonly count: number;
  /** Such as "3 rooms". */
  readonly text: string;
}

export interface BackupSummary {
  /** In ISO 8601. */
  readonly createdAt: string;
  readonly holds: readonly BackupItem[];
  /** Undefined unless they were asked for. */
  readonly secrets?: readonly BackupItem[];
  /** What is missing from it, or will not work on this computer as it is. */
  readonly warnings: readonly string[];
}

export interface NewBackup extends BackupSummary {
  /** The file's content. */
  readonly text: string;
}

export interface RestorePreview extends BackupSummary {
  /** What the person has set up on this computer so far. */
  readonly replaces: readonly BackupItem[];
}

export interface Restored extends BackupSummary {
  /** The folder with the files that were replaced, if there were any. */
  readonly keptIn?: string;
}

/** `title` names it in errors. `content` is in Base64. */
export type BackupFile = { readonly title?: string } & (
  { readonly path: string } | { readonly content: string }
);
