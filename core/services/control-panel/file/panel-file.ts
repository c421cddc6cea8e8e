// Reads a `controlPanelDevice` file, the input of AllJoyn's code generator.
import { fileError, JoyneryError } from "../../../base/errors.ts";
import { readAtMost } from "../../../base/read-at-most.ts";
import { parseUrl } from "../../../base/url.ts";
import { isPathSegment, languageSegment } from "../interfaces.ts";
import { Panel, type Unit } from "../panel.ts";
import type { Container, Dialog } from "../widgets.ts";
import { checkDistinctNames, isCode, readFlag, readName } from "./fields.ts";
import { checkDeviceSize, checkPanelSize } from "./size.ts";
import { readTags, Report, type Problem, type Tag } from "./source.ts";
import { readContainer, readDialog, type Build, type OnCode, type Scope } from "./widgets.ts";

const MAX_FILE_BYTES = 2 << 20;
/** Every text is checked against them all. */
const MAX_LANGUAGES = 100;
const MAX_LANGUAGE_LENGTH = 64;
/** The schema has the first, and the guide the second. */
const NAMESPACES = [
  "http://www.alljoyn.org/controlpanel/gen",
  "http://www.allseenalliance.org/controlpanel/gen",
];

export interface PanelFile {
  /** Undefined if the problems are such that no device can be made. */
  readonly unit: Unit | undefined;
  /** In the order of their lines. */
  readonly problems: readonly Problem[];
}

export async function readPanelFile(path: string, onCode?: OnCode): Promise<PanelFile> {
  const failed = (error: unknown): Promise<never> => Promise.reject(fileError("read", path, error));
  const bytes = await readAtMost(path, MAX_FILE_BYTES).catch(failed);
  if (!bytes) {
    throw new JoyneryError("too-large", `That is no panel file: it is over ${MAX_FILE_BYTES >> 20} MiB.`);
  }
  return parsePanelFile(bytes, onCode);
}

/** The file's C code is never run. `onCode` is told what a real device would run, when it would. */
export function parsePanelFile(bytes: Uint8Array, onCode: OnCode = () => {}): PanelFile {
  const report = new Report();
  const root = readTags(Buffer.from(bytes), report);
  const build = root && readDevice(root, onCode);
  const unit = report.isBroken ? undefined : build?.();
  return { unit, problems: report.problems.sort((a, b) => a.line - b.line) };
}

function readDevice(root: Tag, onCode: OnCode): Build<Unit> | undefined {
  if (root.name !== "controlPanelDevice") {
    root.fail(`A panel file starts with <controlPanelDevice>, not <${root.name}>.`);
    return undefined;
  }
  if (!NAMESPACES.includes(root.attribute("xmlns") ?? "")) {
    root.warn(`AllJoyn's code generator wants xmlns="${NAMESPACES[0]}".`);
  }
  root.allow(["name", "headerCode", "url", "languageSet", "controlPanels", "notificationActions"]);
  const name = readName(root);
  if (root.all("headerCode").length === 0) root.reject("<controlPanelDevice> needs a <headerCode>.");
  const url = readUrl(root.optional("url"));
  const sets = readLanguageSets(root);
  const allLanguages = [...new Set([...sets.values()].flat())];
  if (
    allLanguages.length > MAX_LANGUAGES ||
    allLanguages.some(({ length }) => length > MAX_LANGUAGE_LENGTH)
  ) {
    root.fail(`A file has at most ${MAX_LANGUAGES} languages, of at most ${MAX_LANGUAGE_LENGTH} characters.`);
    return undefined;
  }

  function readPanel<Root extends Container | Dialog>(
    owner: Tag,
    tag: Tag,
    readRoot: (tag: Tag, scope: Scope) => Build<Root>,
    afterCode?: (panel: Panel) => void,
  ): Build<Panel<Root>> {
    const setName = owner.attribute("languageSet") ?? "";
    const languages = sets.get(setName);
    if (!languages) {
      owner.fail(`<${owner.name}> needs a languageSet that is defined above, not "${setName}".`);
    }
    const dismissable = readFlag(tag.all("dismissable")[0]);
    let panel: Panel<Root>;
    const build = readRoot(tag, {
      languages: languages ?? allLanguages,
      onCode(widget, code) {
        onCode(widget, code);
        afterCode?.(panel);
      },
    });
    return () => {
      panel = new Panel(build(), { languages, dismissable });
      checkPanelSize(panel, tag);
      return panel;
    };
  }

  const panelList = root.optional("controlPanels");
  const actionList = root.optional("notificationActions");
  panelList?.allow(["controlPanel"]);
  actionList?.allow(["dialog", "container"], { ordered: false });
  const panelTags = (panelList?.all("controlPanel") ?? []).flatMap((owner) => {
    owner.allow(["rootContainer"]);
    const tag = owner.required("rootContainer");
    return tag ? { owner, tag } : [];
  });
  const actionTags = actionList?.children.filter((tag) => ["dialog", "container"].includes(tag.name)) ?? [];
  const rootTags = [...panelTags.map(({ tag }) => tag), ...actionTags];
  checkDistinctNames(rootTags);
  checkDeviceSize(panelList?.all("controlPanel") ?? [], root.all("url")[0]);
  rootTags
    .find((tag) => url && tag.all("name")[0]?.text === "HTTPControl")
    ?.fail("The <url> takes the name HTTPControl.");
  if (rootTags.length === 0 && !url) root.fail("The file has no panel, notification action or <url>.");

  const panels = panelTags.map(({ owner, tag }) => readPanel(owner, tag, readContainer));
  const actions = actionTags.map((tag) =>
    tag.name === "dialog"
      ? readPanel(tag, tag, readDialog, (panel) => panel.dismiss())
      : readPanel(tag, tag, readContainer),
  );
  return () => ({
    name,
    url,
    panels: panels.map((build) => build()),
    notificationActions: actions.map((build) => build()),
  });
}

function readUrl(tag: Tag | undefined): string | undefined {
  if (tag && !isCode(tag) && !parseUrl(tag.text)) tag.reject(`"${tag.text}" is not a URL.`);
  return tag?.text;
}

function readLanguageSets(root: Tag): Map<string, string[]> {
  const sets = new Map<string, string[]>();
  if (root.all("languageSet").length === 0) root.fail("<controlPanelDevice> needs a <languageSet>.");
  for (const set of root.all("languageSet")) {
    const name = set.attribute("name") ?? "";
    if (name === "" || sets.has(name)) set.fail("Each <languageSet> needs a name of its own.");
    set.allow(["language"]);
    if (set.children.length === 0) set.fail("<languageSet> needs a <language>.");
    const bySegment = new Map<string, string>();
    for (const tag of set.all("language")) {
      const segment = languageSegment(tag.text);
      if (!isPathSegment(segment)) tag.fail(`"${tag.text}" is not a language tag such as en or de-AT.`);
      if (bySegment.has(segment)) tag.fail(`The language ${tag.text} is listed twice.`);
      bySegment.set(segment, tag.text);
    }
    sets.set(name, [...bySegment.values()]);
  }
  return sets;
}
