import { useState } from "react";
import { noticeFailure } from "../stores/notices.ts";
import type { Light, RunCommand } from "./types.ts";

export type ChangeLight = (to: Partial<Light>) => void;

/** Shows a change at once, until the lamp has answered. The controller paces them, so a drag may call freely. */
export function useLight(reported: Light, run: RunCommand): [Light, ChangeLight] {
  const [pending, setPending] = useState<readonly Partial<Light>[]>([]);
  const change: ChangeLight = (to) => {
    setPending((changes) => [...changes, to]);
    void noticeFailure(run({ kind: "change", to })).then(() =>
      setPending((changes) => changes.slice(changes.indexOf(to) + 1)),
    );
  };
  return [pending.reduce<Light>((light, to) => ({ ...light, ...to }), reported), change];
}
