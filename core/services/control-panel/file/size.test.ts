// A file passes the check exactly if a controller can show all of it.
import { expect, test } from "vitest";
import { preview } from "../../../simulator/preview.ts";
import { openPanel } from "../../../testing/panels.ts";
import { World } from "../../../testing/world.ts";
import { parsePanelFile } from "./panel-file.ts";

const FLAGS = "<secured>false</secured><enabled>true</enabled>";
const text = (tag, words) => `<${tag}><value type="literal" language="en">${words}</value></${tag}>`;
const label = (name, words = "x") =>
  `\n<labelProperty><name>${name}</name><enabled>true</enabled>${text("label", words)}</labelProperty>`;
const labels = (length) => Array.from({ length }, (_, index) => label(`l${index}`)).join("");
const container = (tag, name, elements) =>
  `\n<${tag}><name>${name}</name>${FLAGS}<elements>${elements}</elements></${tag}>`;
const nested = (levels, inmost) =>
  levels ? container("container", "c", nested(levels - 1, inmost)) : inmost;
const panel = (name, elements) =>
  `<controlPanel languageSet="one">${container("rootContainer", name, elements)}</controlPanel>`;
const ASKING = `\n<action><name>ask</name><onAction>
<dialog><name>sure</name>${FLAGS}${text("message", "?")}<button>${text("label", "OK")}<executeCode>ok();</executeCode></button></dialog>
</onAction>${FLAGS}</action>`;

const fileOf = (panels, url = "") =>
  parsePanelFile(
    Buffer.from(`<controlPanelDevice xmlns="http://www.alljoyn.org/controlpanel/gen"><name>Unit</name><headerCode/>${url}
<languageSet name="one"><language>en</language></languageSet><controlPanels>${panels}</controlPanels></controlPanelDevice>`),
  );

test.each([
  ["1,024 widgets", labels(1023), undefined],
  ["1,025 widgets", labels(1024), { line: 3, message: "main has 1025 widgets" }],
  ["16 levels", nested(14, label("end")), undefined],
  ["17 levels", nested(15, label("end")), { line: 19, message: "16 levels" }],
  ["a dialog on the 17th level", nested(14, ASKING), { line: 19, message: "16 levels" }],
  ["a label that fits a message", label("long", "ü".repeat(65_000)), undefined],
  ["a label that does not", label("long", "ü".repeat(70_000)), { line: 4, message: "one message" }],
])(
  "%s",
  async (_, elements, problem) => {
    const { unit, problems } = fileOf(panel("main", elements));
    const world = new World();
    const { controller, id } = await world.pair(preview(unit, "Big"));
    const opened = await world.run(openPanel(controller, id, { path: "/ControlPanel/Unit/main" }));
    expect([...opened.panel.widgets.values()].some(({ kind }) => kind === "unreadable")).toBe(
      Boolean(problem),
    );
    expect(problems).toEqual(
      problem ? [{ ...problem, severity: "error", message: expect.stringContaining(problem.message) }] : [],
    );
  },
  60_000,
);

test("the panels must fit an announcement, and the URL a message", async () => {
  const panels = (length) =>
    Array.from({ length }, (_, n) => panel(`${n}`.padStart(50, "p"), label("a"))).join("");
  const { unit, problems } = fileOf(panels(500));
  expect(problems).toEqual([]);
  const { controller, id } = await new World().pair(preview(unit, "Many"));
  expect(controller.panels.list(id)).toHaveLength(500);
  expect(fileOf(panels(501)).problems).toMatchObject([{ message: expect.stringContaining("500 panels") }]);
  expect(fileOf(panels(1), `<url>http://a/${"b".repeat(140_000)}</url>`).problems).toMatchObject([
    { message: expect.stringContaining("one message") },
  ]);
});
