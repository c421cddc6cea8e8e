import { lstat, stat, unlink } from "node:fs/promises";
import { Socket } from "node:net";
import { dirname, resolve } from "node:path";
import { JoyneryError, systemCode } from "../base/errors.ts";
import type { UnixAddress } from "../net/bus-address.ts";
import { connectLocally, listenLocally, wrapConnection } from "../net/socket-connection.ts";
import type { Transport, TransportContext } from "./transport.ts";
import { openAbstract, peerCredentials } from "./unix/libc.ts";

const MAX_NAME_BYTES = process.platform === "linux" ? 107 : 103;

export function unixTransport(_: TransportContext): Transport<UnixAddress> {
  const wrap = (socket: Socket) => wrapConnection(socket, "unix", peerCredentials(socket));
  return {
    async listen(at, accept) {
      const path = nameOf(at);
      const onSocket = (socket: Socket): void => accept(wrap(socket));
      if (at.isAbstract) return listenLocally({ fd: openAbstract("bind", path) }, onSocket);
      await removeStaleSocket(path);
      // Open to every user, as an abstract socket is. The folder's mode and the policy narrow that down.
      return listenLocally({ path, readableAll: true, writableAll: true }, onSocket);
    },
    async connect(to, signal) {
      const path = nameOf(to);
      if (!to.isAbstract) return wrap(await connectLocally(path, signal));
      signal.throwIfAborted();
      return wrap(new Socket({ fd: openAbstract("connect", path), readable: true, writable: true }));
    },
  };
}

function nameOf({ path, isAbstract }: UnixAddress): string {
  if (process.platform === "win32") throw new JoyneryError("unsupported", "on Windows, use npipe");
  const name = isAbstract ? path : resolve(path);
  // Node would cut it short without a word.
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;
  throw new JoyneryError("invalid-value", `a socket's name can have at most ${MAX_NAME_BYTES} bytes`);
}

/** Removes a socket file that a dead program left behind, and nothing else. */
async function removeStaleSocket(path: string): Promise<void> {
  // Node would report a missing folder as a denied permission.
  await stat(dirname(path));
  const found = await lstat(path).catch(() => undefined);
  if (!found) return;
  if (!found.isSocket()) throw new JoyneryError("refused", "something that is not a socket has that name");
  try {
    (await connectLocally(path)).destroy();
  } catch (error) {
    if (systemCode(error) === "ECONNREFUSED") await unlink(path);
  }
}
