// What a screen must meet to be used by finger, and the gestures that Playwright lacks.
import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import type { Locator, Page } from "@playwright/test";
import { expect } from "./fixtures.ts";

/** Runs in the page, and names each fault of what can be used now. */
function layoutFaults(): string[] {
  const TARGET = 44;
  const CONTROLS = "button, a[href], input, select, textarea, summary, [role=option]";
  const scope =
    document.querySelector(":popover-open") ??
    [...document.querySelectorAll(":modal")].at(-1) ??
    document.body;
  const faults = [];
  const report = (fault, element) => faults.push(`${fault}: ${element.outerHTML.slice(0, 160)}`);
  const isLarge = (element) => {
    const { width, height } = element.getBoundingClientRect();
    // A card's button may reach over the whole card.
    const reach = getComputedStyle(element, "::after");
    const sides = [Math.min(width, height), Math.min(parseFloat(reach.width), parseFloat(reach.height))];
    return sides.some((side) => Math.round(side) >= TARGET);
  };
  if (document.documentElement.scrollWidth > screen.width) faults.push("The page scrolls sideways");

  for (const element of [scope, ...scope.querySelectorAll("*")]) {
    const isShown = element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
    if (!isShown || element.closest(".visually-hidden, svg")) continue;
    const style = getComputedStyle(element);
    const box = element.getBoundingClientRect();
    const isCutShort = element.parentElement.closest(".one-line");
    if (!isCutShort && (box.left < -1 || box.right > screen.width + 1)) report("Off the screen", element);
    const isField = element.matches("input, select, textarea");
    const spills = element.scrollWidth > element.clientWidth + 1 && style.textOverflow !== "ellipsis";
    if (spills && style.overflowX !== "visible" && !isField) report("Wider than its box", element);
    if (element.matches(CONTROLS) && ![element, ...(element.labels ?? [])].some(isLarge)) {
      report(`Only ${box.width} by ${box.height}`, element);
    }
    const isTyped = isField && !element.matches("[type=checkbox], [type=radio], [type=range]");
    if (isTyped && parseFloat(style.fontSize) < 16) report("Safari would zoom in", element);
    for (const text of [...element.childNodes].filter((node) => node instanceof Text)) {
      const range = new Range();
      range.selectNode(text);
      const lines = new Set([...range.getClientRects()].map(({ top }) => top)).size;
      if (lines > 1 && text.length / lines < 5 && style.whiteSpace === "normal") report("Squeezed", element);
    }
  }
  return faults;
}

/** With JOYNERY_TEST_SCREENSHOTS set to a folder, it also leaves a picture there in each theme. */
export async function expectFitForTouch(page: Page, name: string) {
  await expect(page.locator(".skeleton, .widget.waiting")).toHaveCount(0);
  expect.soft(await page.evaluate(layoutFaults), name).toEqual([]);
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect
    .soft(
      violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)]),
      name,
    )
    .toEqual([]);
  const folder = process.env.JOYNERY_TEST_SCREENSHOTS;
  if (!folder) return;
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    await page.screenshot({ path: join(folder, colorScheme, `${name}.png`), animations: "disabled" });
  }
}

/** Puts a finger on the middle of something, and moves it. It stays down until `whileDown` has resolved. */
export async function swipe(target: Locator, [right, down]: [number, number], whileDown = async () => {}) {
  const STEPS = 8;
  await target.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await target.boundingBox();
  const session = await target.page().context().newCDPSession(target.page());
  // By its times, the finger rests before it lifts. Otherwise it would fling, and the next tap would only stop that.
  const start = Date.now() / 1000 - 1;
  for (let step = 0; step <= STEPS; step++) {
    await session.send("Input.dispatchTouchEvent", {
      type: step === 0 ? "touchStart" : "touchMove",
      timestamp: start + step / 50,
      touchPoints: [{ x: x + width / 2 + (right * step) / STEPS, y: y + height / 2 + (down * step) / STEPS }],
    });
  }
  await whileDown();
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}
