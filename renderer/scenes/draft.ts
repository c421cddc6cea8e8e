// A scene while it is being edited.
import type { Scene, SceneDevice, SceneOffer, SceneSetting } from "../../core/api/types.ts";

/** What the person has chosen of one device. */
export interface Choice {
  /** It shows the scene's saved values, and not the device's present ones. */
  readonly keepsValues: boolean;
  /** The boxes that differ from the default. The others follow it, as when a lamp is switched on meanwhile. */
  readonly ticks: ReadonlyMap<string, boolean>;
}

/** A device in the editor. It has no offer if it has left the list. */
export interface Row {
  readonly id: string;
  readonly name: string;
  readonly offer?: SceneOffer;
  readonly saved?: SceneDevice;
}

export interface ShownSetting extends SceneSetting {
  readonly isTicked: boolean;
}

export const NEW_CHOICE: Choice = { keepsValues: false, ticks: new Map() };

export function choicesIn(scene: Scene | undefined, keepsValues: boolean): Map<string, Choice> {
  return new Map(scene?.devices.map(({ id }) => [id, { ...NEW_CHOICE, keepsValues }]));
}

/** The scene's own devices come first. */
export function rowsOf(offers: ReadonlyMap<string, SceneOffer>, scene: Scene | undefined): Row[] {
  const own = scene?.devices.map((saved) => ({ ...saved, saved, offer: offers.get(saved.id) })) ?? [];
  const others = [...offers.values()]
    .filter(({ id }) => !own.some((row) => row.id === id))
    .map((offer) => ({ id: offer.id, name: offer.name, offer }))
    .sort((a, b) => a.name.localeCompare(b.name));
  return [...own, ...others];
}

export const hasPresentValues = ({ offer }: Row): boolean => (offer?.settings.length ?? 0) > 0;

/** A device that cannot be read keeps its saved values. */
export const keepsValues = (row: Row, choice: Choice): boolean =>
  row.saved !== undefined && (choice.keepsValues || !hasPresentValues(row));

export function settingsOf(row: Row, choice: Choice): ShownSetting[] {
  const saved = row.saved?.settings;
  const ticked = (setting: SceneSetting, byDefault: boolean): ShownSetting => ({
    ...setting,
    isTicked: choice.ticks.get(setting.key) ?? byDefault,
  });
  if (saved && keepsValues(row, choice)) return saved.map((setting) => ticked(setting, true));
  return (row.offer?.settings ?? []).map((setting) =>
    ticked(setting, saved ? isCoveredBy(saved, setting) : setting.isDefault),
  );
}

const isTint = ({ kind, key }: SceneSetting): boolean => kind === "light" && key.startsWith("color");

/** A lamp that was saved as off had nothing else to offer, and its colour and its white stand in for each other. */
function isCoveredBy(saved: readonly SceneSetting[], setting: SceneSetting): boolean {
  const isOff = ({ kind, value }: SceneSetting): boolean => kind === "light" && value === false;
  if (setting.kind === "light" && saved.some(isOff)) return true;
  if (isTint(setting)) return saved.some(isTint);
  return saved.some(({ key, kind }) => key === setting.key && kind === setting.kind);
}

export function pickOf(row: Row, choice: Choice) {
  const keys = settingsOf(row, choice).flatMap(({ key, isTicked }) => (isTicked ? key : []));
  return { id: row.id, keys, keepsValues: keepsValues(row, choice) };
}
