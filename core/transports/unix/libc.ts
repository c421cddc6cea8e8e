// What Node's Unix sockets lack, from the C library.
import { closeSync } from "node:fs";
import type { Socket } from "node:net";
import { endianness } from "node:os";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import { call } from "../../base/libc.ts";
import { logger } from "../../base/log.ts";
import type { Credentials } from "../../net/network.ts";

const log = logger("net");

// Linux's numbers.
const AF_UNIX = 1;
const STREAM_NONBLOCK_CLOEXEC = 0x1 | 0x800 | 0x8_0000;
const SOL_SOCKET = 1;
const SO_PEERCRED = process.arch === "ppc64" ? 21 : 17;

/** Undefined where the system does not say, or cannot be asked. */
export function peerCredentials(socket: Socket): Credentials | undefined {
  const { fd } = (socket as unknown as { _handle: { fd: number } })._handle;
  try {
    if (process.platform === "linux") {
      const ucred = new Uint32Array(3);
      const size = Uint32Array.of(ucred.byteLength);
      call("int getsockopt(int, int, int, void *, void *)", fd, SOL_SOCKET, SO_PEERCRED, ucred, size);
      const [pid, uid = -1, gid = -1] = ucred;
      // A process outside our own namespace has the id 0.
      return { uid, gid, pid: pid || undefined };
    }
    const uid = new Uint32Array(1);
    const gid = new Uint32Array(1);
    call("int getpeereid(int, void *, void *)", fd, uid, gid);
    return { uid: uid[0] ?? -1, gid: gid[0] ?? -1 };
  } catch (error) {
    log.warn("the user of a connection is unknown: %s", messageOf(error));
    return undefined;
  }
}

/**
 * Returns a descriptor that is bound or connected to an abstract name. Node 20 pads such a name with
 * NULs, which makes it another name than the one that C programs mean.
 */
export function openAbstract(action: "bind" | "connect", name: string): number {
  if (process.platform !== "linux") {
    throw new JoyneryError("unsupported", "only Linux has abstract sockets, so use unix:path");
  }
  const address = Buffer.concat([Buffer.alloc(3), Buffer.from(name)]);
  address[`writeUInt16${endianness()}`](AF_UNIX);
  const fd = call("int socket(int, int, int)", AF_UNIX, STREAM_NONBLOCK_CLOEXEC, 0);
  try {
    call(`int ${action}(int, const void *, unsigned int)`, fd, address, address.length);
    return fd;
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}
