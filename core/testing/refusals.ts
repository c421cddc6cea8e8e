// Requests that cannot be met, and what the C++ stack of `master` answers. They are put to it and to ours.
import { BusError } from "../base/errors.ts";
import type { Bus } from "../bus/bus.ts";
import type { Session } from "../bus/session.ts";
import { defineInterface } from "../rpc/interface.ts";
import { AllJoynBus, BUS_OBJECT, DBus, DBUS_OBJECT, Properties } from "../rpc/standard-interfaces.ts";
import {
  decodeSessionOptions,
  encodeSessionOptions,
  NameTransfer,
  sessionOptions,
  Transport,
} from "../wire/session-options.ts";

export const DISPATCH_REFUSALS = {
  object: ["org.freedesktop.DBus.Error.ServiceUnknown"],
  interface: ["org.alljoyn.Bus.ER_BUS_OBJECT_NO_SUCH_INTERFACE"],
  member: ["org.alljoyn.Bus.ER_BUS_OBJECT_NO_SUCH_MEMBER"],
  signature: ["org.alljoyn.Bus.ER_BUS_SIGNATURE_MISMATCH"],
  propertysObject: ["org.freedesktop.DBus.Error.ServiceUnknown"],
  propertysInterface: ["org.alljoyn.Bus.ErStatus", 0x9013],
  property: ["org.alljoyn.Bus.ErStatus", 0x9022],
};

function refusalOf(error: unknown): unknown[] {
  if (!(error instanceof BusError)) throw error;
  return error.status === undefined ? [error.errorName] : [error.errorName, error.status];
}

/** `method` is one of that object and interface, and takes arguments. */
export async function dispatchRefusals(session: Session, path: string, name: string, method: string) {
  const call = (at: string, interfaceName: string, member: string) =>
    session
      .proxy(at, defineInterface(interfaceName, { methods: { [member]: {} } }))
      .methods[member]?.()
      .catch(refusalOf);
  const get = (at: string, interfaceName: string) =>
    session.proxy(at, Properties).methods.Get({ interfaceName, name: "None" }).catch(refusalOf);
  return {
    object: await call("/none", name, method),
    interface: await call(path, "org.example.None", method),
    member: await call(path, name, "None"),
    signature: await call(path, name, method),
    propertysObject: await get("/none", name),
    propertysInterface: await get(path, "org.example.None"),
    property: await get(path, name),
  };
}

export const ROUTER_REFUSALS = {
  bindTwice: 2,
  bindUnreliable: 4,
  unbindUnbound: 3,
  joinUnbound: 2,
  joinTwice: 7,
  multipointNames: NameTransfer.multipoint,
  leaveUnknown: 2,
  leaveWithoutRole: 2,
  removeAsMember: 3,
  removeStranger: 5,
  infoAsHost: 3,
  timeoutUnknown: 3,
  advertiseTwice: 2,
  advertiseBadName: 3,
  cancelUnadvertised: 2,
  findTwice: 2,
  cancelUnsought: 2,
  cancelUnsent: 2,
  pingUnknown: 4,
  pingUnowned: 6,
  pingDeparted: 6,
  releaseUnknown: 2,
  releaseOthers: 3,
  queuedBehindOwner: 1,
  requestBadName: ["org.freedesktop.DBus.Error.InvalidArgs"],
  ownerOfUnknown: ["org.freedesktop.DBus.Error.NameHasNoOwner"],
  removeUnknownRule: ["org.freedesktop.DBus.Error.MatchRuleNotFound"],
};

/** Takes two applications of one router, and closes the second. */
export async function routerRefusals(host: Bus, guest: Bus) {
  const busOf = (bus: Bus) => bus.proxy(BUS_OBJECT.destination, BUS_OBJECT.path, AllJoynBus).methods;
  const dbusOf = (bus: Bus) => bus.proxy(DBUS_OBJECT.destination, DBUS_OBJECT.path, DBus).methods;
  const ours = busOf(host);
  const theirs = busOf(guest);
  const dbus = dbusOf(host);
  const code = async (reply: Promise<{ code: number }>): Promise<number> => (await reply).code;
  const options = encodeSessionOptions(sessionOptions(true));
  const join = { host: host.uniqueName, port: 7, options };
  const owned = "org.example.Owned";
  const unowned = "org.example.Unowned";
  const unknown = "org.example.Unknown";
  const transports = Transport.any;

  // Bound twice, so that the application accepts joiners to a port with options that it would never choose.
  await host.bindSessionPort(7, { multipoint: true });
  await ours.UnbindSessionPort({ port: 7 });
  await ours.BindSessionPort({
    port: 7,
    options: encodeSessionOptions({ ...sessionOptions(), multipoint: true }),
  });
  const { sessionId, options: agreed } = await theirs.JoinSession(join);
  await ours.JoinSession(join);
  await ours.AdvertiseName({ name: unowned, transports });
  await ours.FindAdvertisedName({ name: unknown });
  await dbusOf(guest).RequestName({ name: owned, flags: 0 });

  const answers = {
    bindTwice: await code(ours.BindSessionPort({ port: 7, options })),
    bindUnreliable: await code(
      ours.BindSessionPort({ port: 8, options: encodeSessionOptions({ ...sessionOptions(), traffic: 2 }) }),
    ),
    unbindUnbound: await code(ours.UnbindSessionPort({ port: 9 })),
    joinUnbound: await code(theirs.JoinSession({ ...join, port: 9 })),
    joinTwice: await code(theirs.JoinSession(join)),
    multipointNames: decodeSessionOptions(agreed).names,
    leaveUnknown: await code(ours.LeaveSession({ sessionId: 1 })),
    leaveWithoutRole: await code(ours.LeaveSession({ sessionId })),
    removeAsMember: await code(theirs.RemoveSessionMember({ sessionId, name: host.uniqueName })),
    removeStranger: await code(ours.RemoveSessionMember({ sessionId, name: unknown })),
    infoAsHost: await code(ours.GetHostInfo({ sessionId })),
    timeoutUnknown: await code(ours.SetLinkTimeout({ sessionId: 1, seconds: 40 })),
    advertiseTwice: await code(ours.AdvertiseName({ name: unowned, transports })),
    advertiseBadName: await code(ours.AdvertiseName({ name: "no name", transports })),
    cancelUnadvertised: await code(ours.CancelAdvertiseName({ name: unknown, transports })),
    findTwice: await code(ours.FindAdvertisedName({ name: unknown })),
    cancelUnsought: await code(ours.CancelFindAdvertisedName({ name: owned })),
    cancelUnsent: await code(ours.CancelSessionlessMessage({ serial: 1 })),
    pingUnknown: await code(ours.Ping({ name: unknown, timeoutMs: 1_000 })),
    pingUnowned: await code(ours.Ping({ name: unowned, timeoutMs: 1_000 })),
    releaseUnknown: await code(dbus.ReleaseName({ name: unknown })),
    releaseOthers: await code(dbus.ReleaseName({ name: owned })),
    queuedBehindOwner: await dbus
      .RequestName({ name: owned, flags: 0 })
      .then(async () => (await dbus.ListQueuedOwners({ name: owned })).owners.length),
    requestBadName: await dbus.RequestName({ name: "no name", flags: 0 }).catch(refusalOf),
    ownerOfUnknown: await dbus.GetNameOwner({ name: unknown }).catch(refusalOf),
    removeUnknownRule: await dbus.RemoveMatch({ rule: "member='None'" }).catch(refusalOf),
  };
  await new Promise<void>((departed) => {
    void host.watchOwner(guest.uniqueName, (owner) => owner ?? departed()).then(() => guest.close());
  });
  return { ...answers, pingDeparted: await code(ours.Ping({ name: guest.uniqueName, timeoutMs: 1_000 })) };
}
