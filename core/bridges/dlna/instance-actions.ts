// The two kinds of action that AVTransport and RenderingControl are made of. Each names an instance first.
import { UpnpError, type Action, type Caller, type UpnpValue } from "./upnp/device.ts";

type Values = Readonly<Record<string, UpnpValue>>;
/** Each argument's state variable. */
type Arguments<Name extends string = string> = Readonly<Record<Name, string>>;

const INSTANCE = { InstanceID: "A_ARG_TYPE_InstanceID" };

/** The services have different numbers for an instance that does not exist. */
export function instanceActions(invalidInstanceCode: number) {
  function checkInstance({ InstanceID }: Values): void {
    if (InstanceID !== 0) throw new UpnpError(invalidInstanceCode, "Invalid InstanceID");
  }

  /** `read` gives the state variables. */
  function query(read: () => Values | Promise<Values>, out: Arguments, given: Arguments = {}): Action {
    return {
      in: { ...INSTANCE, ...given },
      out,
      async run(args) {
        checkInstance(args);
        const values = await read();
        return Object.fromEntries(
          Object.entries(out).map(([name, variable]) => [name, values[variable] ?? ""]),
        );
      },
    };
  }

  function command<Name extends string>(
    given: Arguments<Name>,
    work: (args: Readonly<Record<Name, UpnpValue>>, caller: Caller) => Promise<void>,
  ): Action {
    return {
      in: { ...INSTANCE, ...given },
      out: {},
      async run(args, caller) {
        checkInstance(args);
        await work(args, caller);
        return {};
      },
    };
  }

  return { query, command };
}
