import { useEffect, useRef, useState } from "react";
import type { SceneOutcome } from "../../core/api/types.ts";
import { addNotice, noticeFailure, withdrawNotice } from "../stores/notices.ts";
import { undirected } from "../ui/words.ts";

const SUCCESS_SHOWN_MS = 5_000;
const TOPIC = "scene";

function noticeStragglers({ name, devices }: SceneOutcome): void {
  const problems = devices.flatMap(({ problem }) => problem?.message ?? []);
  if (problems.length === 0) return;
  const message = undirected(`Not every device followed “${name}”. ${problems.join(" ")}`);
  addNotice({ tone: "warning", message, topic: TOPIC });
}

/** The outcome of the latest run. One that ends after another has begun, or on another page, is told in a notice. */
export function useSceneRuns() {
  const [outcome, setOutcome] = useState<SceneOutcome>();
  const latest = useRef<Promise<SceneOutcome>>(undefined);
  useEffect(
    () => () => {
      latest.current = undefined;
    },
    [],
  );
  useEffect(() => {
    if (!outcome?.ok) return;
    const timer = setTimeout(() => setOutcome(undefined), SUCCESS_SHOWN_MS);
    return () => clearTimeout(timer);
  }, [outcome]);

  async function show(run: Promise<SceneOutcome>): Promise<void> {
    latest.current = run;
    setOutcome(undefined);
    withdrawNotice(TOPIC);
    const result = await noticeFailure(run, "running a scene");
    if (!result.ok) return;
    if (latest.current === run) setOutcome(result.value);
    else noticeStragglers(result.value);
  }
  return { outcome, show, dismiss: () => setOutcome(undefined) };
}
