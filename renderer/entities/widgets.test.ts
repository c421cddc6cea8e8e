import { expect, test } from "vitest";
import { chooseControl } from "../panel/choose-control.ts";
import { valueText } from "../panel/numbers.ts";
import { widgetsOf } from "./widgets.ts";

const entity = (own) => ({ key: "it", label: "It", writable: true, available: true, ...own });
const options = (...labels) => labels.map((label, value) => ({ value, label }));
const LOCKED = { code: "passcode-required", message: "It needs its passcode." };

test.for([
  [{ type: "switch", value: true }, "switch", "On"],
  [{ type: "switch", value: null }, "radio", ""],
  [{ type: "switch", value: null, available: false }, "readout", ""],
  [{ type: "number", value: 20.5, min: 5, max: 30, step: 0.5, unit: "°C" }, "slider", "20.5 °C"],
  [{ type: "number", value: 7, min: 0, max: 65_535, step: 1 }, "stepper", "7"],
  [{ type: "number", value: 7, min: 0 }, "field", "7"],
  [{ type: "number", value: 7, min: 0, max: 9, writable: false }, "readout", "7"],
  [{ type: "number", value: null, writable: false, unit: "W" }, "readout", ""],
  [{ type: "choice", value: 1, options: options("Low", "High") }, "radio", "High"],
  [{ type: "choice", value: 9, options: options("Low", "High") }, "menu", "9"],
  [{ type: "choice", value: 0, options: options(..."ABCDE") }, "menu", "A"],
  [{ type: "choice", value: 1, options: options("Low", "High"), writable: false }, "readout", "High"],
  [{ type: "text", value: "Hello" }, "field", "Hello"],
  [{ type: "text", value: null, available: false, problem: LOCKED }, "readout", "Needs the passcode"],
  [{ type: "date", value: "2016-05-17" }, "field", "2016-05-17"],
  [{ type: "time", value: "18:30:00" }, "field", "18:30"],
  [{ type: "color", value: "#ff8800" }, "color", "#ff8800"],
  [{ type: "event", value: null, writable: false }, "readout", "Not yet"],
])("%j gets a %s that shows %j", ([own, control, text]) => {
  const [widget] = widgetsOf(entity(own), undefined);
  expect([chooseControl(widget), valueText(widget)]).toEqual([control, text]);
});

test("a problem is told beside its entity, unless the whole device has it", () => {
  const problem = { code: "timeout", message: "It did not answer." };
  const failed = entity({ type: "number", value: 3, available: false, problem });
  expect(widgetsOf(failed, undefined)).toMatchObject([{ enabled: false, damage: problem.message }]);
  expect(widgetsOf(failed, problem)).toMatchObject([{ enabled: false, damage: undefined }]);
});
