import { messageOf } from "../../base/errors.ts";
import type { Bus } from "../../bus/bus.ts";
import type { ExportedObject } from "../../bus/exported-object.ts";
import type { Origin } from "../../bus/objects.ts";
import type { Interface } from "../../rpc/interface.ts";
import type { Variant } from "../../wire/values.ts";
import { serviceError, VERSION_1 } from "../common.ts";
import { encodeWidget } from "./codec.ts";
import {
  CONTROL_PANEL_PORT,
  ControlPanel,
  HttpControl,
  languageSegment,
  NotificationAction,
  widgetInterface,
} from "./interfaces.ts";
import { pathIn, type Panel, type Unit } from "./panel.ts";
import type { PropertyState } from "./state.ts";
import { checkValue, decodeValue, encodeValue, typeOf, type PanelValue } from "./values.ts";
import { checkNames, type Dialog, type Property, type Widget } from "./widgets.ts";

const HTTP_CONTROL = { name: "HTTPControl" };

/** Serves the units' panels. Call it before announcing. */
export async function servePanels(bus: Bus, units: readonly Unit[]): Promise<void> {
  const server = new PanelServer(bus);
  checkNames(units);
  for (const unit of units) server.serveUnit(unit);
  await bus.bindSessionPort(CONTROL_PANEL_PORT, {
    onJoined({ id, ended }) {
      server.sessionIds.add(id);
      ended.on(() => server.sessionIds.delete(id));
    },
  });
}

class PanelServer {
  readonly sessionIds = new Set<number>();

  constructor(private readonly bus: Bus) {}

  serveUnit(unit: Unit): void {
    const { panels = [], notificationActions = [], url } = unit;
    checkNames([...panels, ...notificationActions, ...(url ? [HTTP_CONTROL] : [])]);
    for (const panel of panels) {
      this.bus.export(pathIn(unit, panel), ControlPanel, { properties: VERSION_1 }, { announced: true });
      this.#servePanel(pathIn(unit, panel), panel, panel.dismissable);
    }
    for (const panel of notificationActions) this.#servePanel(pathIn(unit, panel), panel, true);
    if (!url) return;
    const methods = { GetRootURL: () => ({ url: typeof url === "string" ? url : url() }) };
    const implementation = { methods, properties: VERSION_1 };
    this.bus.export(pathIn(unit, HTTP_CONTROL), HttpControl, implementation, { announced: true });
  }

  #servePanel(path: string, panel: Panel, dismissable: boolean): void {
    if (dismissable) {
      const object = this.bus.export(path, NotificationAction, { properties: VERSION_1 });
      this.bus.closed.on(panel.dismissed.on(() => this.#signal(object, "Dismiss")));
    }
    for (const language of panel.languages) {
      this.#serveWidget(`${path}/${languageSegment(language)}`, panel.root, language, []);
    }
  }

  #serveWidget(path: string, widget: Widget, language: string, ancestors: readonly Widget[]): void {
    const declaration: Interface = widgetInterface(widget.kind, widget.options.secured ?? false);
    const lineage = [...ancestors, widget];
    const read = (): Record<string, unknown> => ({ Version: 1, ...encodeWidget(widget.describe(language)) });
    const set = whileUsable(lineage, (value: Variant) => widget.kind === "property" && store(widget, value));
    const object = this.bus.export(path, declaration, {
      methods: Object.fromEntries(
        Object.entries(methodsOf(widget)).map(([name, method]) => [name, whileUsable(lineage, method)]),
      ),
      properties: Object.fromEntries(
        Object.keys(declaration.properties ?? {}).map((name) => [name, { get: () => read()[name], set }]),
      ),
    });
    const stopSignalling = widget.changed.on((what) => {
      const args =
        widget.kind === "property" ? { Value: encodeValue(widget.options.type, widget.value) } : {};
      this.#signal(object, what === "value" ? "ValueChanged" : "MetadataChanged", args);
    });
    this.bus.closed.on(stopSignalling);
    for (const child of widget.children) this.#serveWidget(`${path}/${child.name}`, child, language, lineage);
  }

  #signal(object: ExportedObject<Interface>, member: string, args: object = {}): void {
    for (const sessionId of this.sessionIds) object.emit(member as never, args as never, { sessionId });
  }
}

type Handler<Args> = (args: Args, origin: Origin) => unknown;

/** A disabled container disables all that is in it, and a list's form is for the controller that has it. */
function whileUsable<Args>(lineage: readonly Widget[], handler: Handler<Args>): Handler<Args> {
  return (args, origin) => {
    if (!lineage.every(({ options }) => options.enabled ?? true)) {
      throw serviceError("InvalidState", "The control is disabled");
    }
    for (const ancestor of lineage.slice(0, -1)) {
      if (ancestor.kind === "list") ancestor.checkHolder(origin.sender);
    }
    return handler(args, origin);
  };
}

function methodsOf(widget: Widget): Record<string, Handler<{ recordID: number }>> {
  switch (widget.kind) {
    case "action":
      return {
        Exec() {
          if (widget.options.dialog) throw serviceError("MethodNotAllowed", "Answer the action's dialog");
          return widget.options.onRun?.();
        },
      };
    case "dialog":
      return {
        Action1: () => press(widget, 0),
        Action2: () => press(widget, 1),
        Action3: () => press(widget, 2),
      };
    case "list":
      return {
        Add: (_, { sender }) => widget.prepare(sender, "add"),
        View: ({ recordID }, { sender }) => widget.prepare(sender, "view", recordID),
        Update: ({ recordID }, { sender }) => widget.prepare(sender, "update", recordID),
        Delete: ({ recordID }, { sender }) => widget.prepare(sender, "delete", recordID),
        Confirm(_, { sender }) {
          widget.checkHolder(sender);
          widget.confirm();
        },
        Cancel(_, { sender }) {
          widget.checkHolder(sender);
          widget.cancel();
        },
      };
    default:
      return {};
  }
}

function press(dialog: Dialog, index: number): unknown {
  const button = dialog.options.buttons[index];
  if (!button) throw serviceError("MethodNotAllowed", `The dialog has no button ${index + 1}`);
  return button.onPress?.();
}

async function store(property: Property, wrapped: Variant): Promise<void> {
  const state = property.describe("");
  if (!state.writable) throw serviceError("InvalidState", "The value cannot be changed now");
  const value = checked(state, wrapped);
  await property.options.onSet?.(value);
  property.value = value;
}

function checked(state: PropertyState, wrapped: Variant): PanelValue {
  if (typeOf(wrapped) !== state.type) {
    throw serviceError("InvalidValue", `The value must be of type ${state.type}`);
  }
  try {
    return checkValue(state, decodeValue(wrapped).value);
  } catch (error) {
    throw serviceError(state.range ? "OutOfRange" : "InvalidValue", messageOf(error));
  }
}
