import type { PanelProblem } from "../../core/api/types.ts";

/** In the form that editors can jump to. */
export const problemLines = (path: string, problems: readonly PanelProblem[]): string[] =>
  problems.map(({ line, severity, message }) => `${path}:${line}: ${severity}: ${message}`);
