// A device that serves any introspection XML as it is, and implements what that declares.
import { getOrCreate, own } from "../base/collections.ts";
import type { Bus } from "../bus/bus.ts";
import type { ExportedObject } from "../bus/exported-object.ts";
import { isStandard } from "../controller/inspector/members.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import type { Interface } from "../rpc/interface.ts";
import { DescribedIntrospectable, parseIntrospectionXml } from "../rpc/introspection.ts";
import { Introspectable } from "../rpc/standard-interfaces.ts";
import { commonFields } from "../services/about/announce.ts";
import { fromJson, toJson, type Json } from "../wire/json-values.ts";
import type { Value } from "../wire/values.ts";

const TO_ALL = { sessionId: "hosted" } as const;
const BLANKS: Record<string, Json> = { b: false, s: "", o: "/", g: "", v: "" };

interface Options {
  /** The first values, by the property's name or as in `/lamp Level`. The others are zero or empty. */
  readonly values?: Readonly<Record<string, Json>>;
  /** What `IntrospectWithDescription` gives, by path, as releases before 16.04 do. */
  readonly described?: Readonly<Record<string, string>>;
  /** As in `/lamp org.example.Lamp`. The default is every interface that is not the bus's own. */
  readonly announced?: readonly string[];
  /** Comes before each answer, to fail it or hold it up. */
  onRequest?(request: string): unknown;
}

function blankOf(signature: string): Json {
  if (signature.startsWith("a")) return signature.startsWith("a{") ? {} : [];
  return own(BLANKS, signature) ?? 0;
}

/** `objects` has the XML of each path. A struct needs a first value. */
export function describedDevice(objects: Readonly<Record<string, string>>, options: Options = {}) {
  /** As in `Get /lamp Level`. */
  const requests: string[] = [];
  const values = new Map<string, Value>();
  const exported = new Map<string, ExportedObject<Interface>[]>();

  function change(path: string, name: string, json: Json): void {
    for (const object of exported.get(path) ?? []) {
      const property = own(object.declaration.properties, name);
      if (!property) continue;
      const { value } = fromJson(property.type, json);
      values.set(`${path} ${name}`, value);
      if (property.emitsChanged) object.emitChanged({ [name]: value }, TO_ALL);
    }
  }

  function serve(bus: Bus, path: string, xml: string): void {
    const answer = async <T>(request: string, name: string, result: () => T): Promise<T> => {
      const line = `${request} ${path} ${name}`.trim();
      requests.push(line);
      await options.onRequest?.(line);
      return result();
    };
    const isAnnounced = (name: string) => ({
      announced: options.announced?.includes(`${path} ${name}`) ?? !isStandard(name),
    });
    const Introspect = () => answer("Introspect", "", () => ({ data: xml }));
    bus.export(path, Introspectable, { methods: { Introspect } });
    const describing = {
      GetDescriptionLanguages: () => answer("Call", "GetDescriptionLanguages", () => ({ languageTags: [] })),
      IntrospectWithDescription: () =>
        answer("Describe", "", () => ({ data: options.described?.[path] ?? xml })),
    };
    bus.export(
      path,
      DescribedIntrospectable,
      { methods: describing },
      isAnnounced(DescribedIntrospectable.name),
    );

    exported.set(path, []);
    for (const declaration of parseIntrospectionXml(xml).interfaces.filter(({ name }) => !isStandard(name))) {
      const methods = mapValues(
        declaration.methods,
        (name, { out }) =>
          () =>
            answer("Call", name, () => mapValues(out, (_, type) => fromJson(type, blankOf(type)).value)),
      );
      const properties = mapValues(declaration.properties, (name, { type }) => {
        const first = () =>
          fromJson(type, own(options.values, `${path} ${name}`) ?? own(options.values, name) ?? blankOf(type))
            .value;
        return {
          get: () => answer("Get", name, () => getOrCreate(values, `${path} ${name}`, first)),
          set: (value: Value) => answer("Set", name, () => change(path, name, toJson(value))),
        };
      });
      exported
        .get(path)
        ?.push(bus.export(path, declaration, { methods, properties }, isAnnounced(declaration.name)));
    }
  }

  const about = {
    ...commonFields("D-1", "Gadget"),
    DeviceName: { en: "Gadget" },
    AppName: "Gadget",
    Description: "A gadget",
  };
  const spec: DeviceSpec = {
    fields: { languages: ["en"], about },
    extend: (bus) => Object.entries(objects).forEach(([path, xml]) => serve(bus, path, xml)),
  };
  return {
    spec,
    requests,
    /** It is signalled if the XML says so. */
    change,
    valueOf: (path: string, name: string) => values.get(`${path} ${name}`),
    emit(path: string, name: string, args: Record<string, Value> = {}): void {
      const object = exported.get(path)?.find(({ declaration }) => own(declaration.signals, name));
      object?.emit(
        name as never,
        args as never,
        own(object.declaration.signals, name)?.sessionless ? {} : TO_ALL,
      );
    },
  };
}

const mapValues = <T, U>(record: Readonly<Record<string, T>> = {}, map: (name: string, item: T) => U) =>
  Object.fromEntries(Object.entries(record).map(([name, item]) => [name, map(name, item)]));
