import type { Bus } from "../bus/bus.ts";
import type { ExportedObject } from "../bus/exported-object.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import type { Interface } from "../rpc/interface.ts";
import { commonFields } from "../services/about/announce.ts";
import { SmartSpaces, type SmartSpacesName } from "../services/appliance/interfaces/index.ts";
import { kindField, type ApplianceKind } from "../services/appliance/kinds.ts";

/** Each member's value. A function answers a method, or stands in for a property's getter. */
type MockValues = Record<string, unknown>;

export type MockObject = { kind?: ApplianceKind } & { [Name in SmartSpacesName]?: MockValues };

interface MockOptions extends Pick<DeviceSpec, "security" | "passcode"> {
  /** Changes a declaration from the standard's. */
  declare?(standard: Interface): Interface;
}

const EMPTY: Readonly<Record<string, unknown>> = { b: false, s: "" };

/**
 * A standard appliance with no rules at all, so that it can break them. It signals only what `change` is given, and it
 * is secure only with `security`. What is left out is 0, false or empty.
 */
export function mockAppliance(
  objects: Record<string, MockObject>,
  { declare, ...options }: MockOptions = {},
) {
  const exported = new Map<MockValues, ExportedObject<Interface>>();
  /** Each call and write, as in `SwitchOn` and `Mode=2`. */
  const received: string[] = [];
  /** The interface of each property that was read. */
  const reads: string[] = [];

  function serve(bus: Bus, path: string, name: SmartSpacesName, values: MockValues): void {
    const standard: Interface = { ...SmartSpaces[name], secure: options.security !== undefined };
    const declaration = declare?.(standard) ?? standard;
    const properties = Object.entries(declaration.properties ?? {}).map(([member, { type }]) => {
      const get = () => {
        if (member === "Version") reads.push(name);
        const value = values[member] ?? EMPTY[type] ?? (type.startsWith("a") ? [] : 0);
        return typeof value === "function" ? (value as () => unknown)() : value;
      };
      const set = (value: unknown) => {
        received.push(`${member}=${String(value)}`);
        values[member] = value;
      };
      return [member, { get, set }] as const;
    });
    const methods = Object.entries(declaration.methods ?? {}).map(([member, { out = {} }]) => {
      const call = (args: Record<string, unknown>) => {
        received.push([member, ...Object.values(args)].join(" "));
        const answer = (values[member] as ((args: object) => unknown) | undefined)?.(args) ?? [];
        return Object.fromEntries(Object.keys(out).map((arg) => [arg, answer]));
      };
      return [member, call] as const;
    });
    const implementation = {
      properties: Object.fromEntries(properties),
      methods: Object.fromEntries(methods),
    };
    exported.set(values, bus.export(path, declaration, implementation, { announced: true }));
  }

  const extend = (bus: Bus): void => {
    for (const [path, object] of Object.entries(objects)) {
      for (const name of Object.keys(SmartSpaces) as SmartSpacesName[]) {
        if (object[name]) serve(bus, path, name, object[name]);
      }
    }
  };
  const parts = Object.entries(objects).flatMap(([path, { kind }]) => (kind ? { kind, path } : []));
  const about = {
    ...commonFields("M-1", "Mock"),
    DeviceName: { en: "Mock" },
    AppName: "Mock",
    Description: "A mock",
    ...kindField(parts),
  };
  const spec: DeviceSpec = { ...options, extend, fields: { languages: ["en"], about } };

  /** `values` is one of the interfaces that were given. */
  const change = (values: MockValues, changes: MockValues): void => {
    Object.assign(values, changes);
    exported.get(values)?.emitChanged(changes, { sessionId: "hosted" });
  };
  return { spec, received, reads, change };
}
