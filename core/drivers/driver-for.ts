// Makes a driver from an interface's declaration and a list of entities.
import { pathsOf } from "../services/about/announcements.ts";
import type {
  InOf,
  Interface,
  MethodName,
  PropertyName,
  PropertyValueOf,
  SignalName,
} from "../rpc/interface.ts";
import type { Source } from "./controls.ts";
import type { Control, Driver } from "./driver.ts";
import type { Occurrence } from "./entity.ts";
import { FollowedObject } from "./followed-object.ts";
import { labelFromName, segmentsOf, uniqueKeys } from "./names.ts";

/** Any further objects with the same interface give no entities. */
const MAX_OBJECTS = 32;

type MethodArgs<I, M extends MethodName<I>> = keyof InOf<I, M> extends never ? [] : [args: InOf<I, M>];

/** An object's members, as entities use them. */
export interface Members<I> {
  /** For an entity's value or its limits. It is writable if the interface says so. */
  property<P extends PropertyName<I>>(name: P): Source<PropertyValueOf<I, P>>;
  /** For a button to press. */
  method<M extends MethodName<I>>(name: M, ...args: MethodArgs<I, M>): () => Promise<void>;
  /** For an event's value. */
  signal(name: SignalName<I>): Source<Occurrence>;
}

/**
 * A driver for every announced object with this interface. `describe` is called again after each change. Where a
 * device has several such objects, each is a group, and its keys start with the end of its path.
 */
export function driverFor<I extends Interface>(
  declaration: I,
  describe: (members: Members<I>) => Control[],
): Driver {
  return {
    name: declaration.name.slice(declaration.name.lastIndexOf(".") + 1),
    interfaces: [declaration.name],
    reservedKeys: describe(UNREAD).map(({ entity }) => entity.key),
    targets: ({ announcement }) => pathsOf(announcement, declaration.name).slice(0, MAX_OBJECTS),

    async open(context, paths) {
      const { session, authenticate } = await context.connect();
      if (declaration.secure) await authenticate();
      const objects: { prefix: string; members: Members<I> }[] = [];
      for (const [path, prefix] of uniqueKeys(paths, segmentsOf)) {
        const object = new FollowedObject(session.proxy<Interface>(path, declaration), context);
        // The proxy gives only values of the declared types.
        const members = object as unknown as Members<I>;
        // This tells the object which of its members are used.
        describe(members);
        await object.start();
        objects.push({ prefix, members });
      }
      const controls = (): Control[] =>
        objects.flatMap(({ prefix, members }) => {
          const described = describe(members);
          return objects.length > 1 ? described.map((control) => inGroup(prefix, control)) : described;
        });
      return { controls };
    },
  };
}

const UNREAD = {
  property: () => ({ value: undefined }),
  method: () => async () => {},
  signal: () => ({ value: undefined }),
};

function inGroup(prefix: string, control: Control): Control {
  const { entity } = control;
  const key = prefix === "" ? entity.key : `${prefix}.${entity.key}`;
  return { ...control, entity: { ...entity, key, group: labelFromName(prefix) || undefined } };
}
