import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { CONTROL_PANEL_ROOT, languageSegment } from "./interfaces.ts";
import { checkNames, type Container, type Dialog } from "./widgets.ts";

export interface PanelOptions {
  /** Each language gets its own copy of the widgets. The default is English. */
  readonly languages?: readonly string[];
  /** Lets a panel that is announced be dismissed, as a notification action always can be. */
  readonly dismissable?: boolean;
}

/** A tree of widgets. It has the name of its root. */
export class Panel<Root extends Container | Dialog = Container | Dialog> {
  /** @internal */
  readonly dismissed = new Emitter();
  readonly name: string;
  readonly languages: readonly string[];
  readonly dismissable: boolean;

  constructor(
    readonly root: Root,
    { languages = ["en"], dismissable = false }: PanelOptions = {},
  ) {
    if (languages.length === 0) throw new JoyneryError("invalid-value", `${root.name} needs a language.`);
    checkNames(languages.map((tag) => ({ name: languageSegment(tag) })));
    this.name = root.name;
    this.languages = languages;
    this.dismissable = dismissable;
  }

  /** Closes it on every controller that shows it. */
  dismiss(): void {
    this.dismissed.emit();
  }
}

/** A part of a device with controls of its own. Most devices have one. */
export interface Unit {
  readonly name: string;
  readonly panels?: readonly Panel<Container>[];
  /** Panels and dialogs that are not announced: controllers reach them through notifications. */
  readonly notificationActions?: readonly Panel[];
  /** A web page that controls the unit. */
  readonly url?: string | (() => string);
}

export const pathIn = (unit: Unit, { name }: { name: string }): string =>
  `${CONTROL_PANEL_ROOT}/${unit.name}/${name}`;
