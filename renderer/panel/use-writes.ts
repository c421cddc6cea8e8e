import { useEffect } from "react";
import type { Failure, PanelValue, WidgetOf } from "../../core/api/types.ts";
import { useFailureKeeper } from "../api/failure-keeper.ts";
import { listAt } from "../stores/panel-edits.ts";
import { refuseText, trackWrite, useViewState } from "../stores/panels.ts";
import { widgetTitle } from "../ui/words.ts";
import { isNumeric, typedNumber } from "./numbers.ts";
import { useView } from "./view.ts";

interface Writes {
  readonly choose: (value: PanelValue) => void;
  readonly enter: (text: string) => Promise<void>;
}

/** Changes a property. A failure that its place cannot show becomes a notice. */
export function useWrites(property: WidgetOf<"property">): Writes {
  const { key: view, device, commands } = useView();
  const { path } = property;
  const isInForm = useViewState(view, ({ widgets }) => listAt(widgets, path) !== undefined);
  const hasEdit = useViewState(view, ({ edits }) => edits[path] !== undefined);
  const keeper = useFailureKeeper();
  useEffect(() => {
    if (!hasEdit) keeper.clear();
  }, [keeper, hasEdit]);

  const keep = (error: Failure) => {
    // Nothing is stored until a form is saved, and that has its own outcome.
    if (isInForm) return;
    const message = `The change to “${widgetTitle(property)}” on ${device.name} failed. ${error.message}`;
    keeper.failed({ ...error, message });
  };
  const write = async (value: PanelValue, text?: string) => {
    keeper.started(`${device.id} ${path}`);
    const outcome = await trackWrite(view, path, commands.set(path, value), value, text);
    if (outcome.ok) keeper.clear();
    else keep(outcome.error);
  };
  const enter = async (text: string) => {
    if (!isNumeric(property.type)) return write(text, text);
    const number = typedNumber(property, text);
    if (number.problem === undefined) return write(number.text, text);
    const error: Failure = { code: "invalid-value", message: number.problem };
    keeper.started(`${device.id} ${path}`);
    refuseText(view, path, text, error);
    keep(error);
  };
  return { choose: (value) => void write(value), enter };
}
