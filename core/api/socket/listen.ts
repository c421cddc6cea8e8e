import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { chmod, mkdir, mkdtemp, rm } from "node:fs/promises";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Launcher } from "../../app/launcher.ts";
import { messageOf } from "../../base/errors.ts";
import { ignoreFailure, logger } from "../../base/log.ts";
import { OWNER_ONLY, OWNER_ONLY_FOLDER, saveFile } from "../../base/replace-file.ts";
import { isSameSecret } from "../../security/derive.ts";
import { ClientSession, MAX_UNREAD_BYTES } from "../server.ts";
import { addressFileOf, API_VERSION, readAddress, socketFolderOf } from "./address.ts";
import type { Greeting, SocketAddress } from "./address.ts";
import { attach } from "./attach.ts";
import { readLines } from "./lines.ts";

const log = logger("app");

/** The limit of macOS, which is a little below that of Linux. */
const MAX_SOCKET_PATH_BYTES = 103;
const MAX_CLIENTS = 256;
const MAX_SECRET_LENGTH = 64;
/** The largest array of bytes that the inspector can send fits. */
const MAX_REQUEST_LENGTH = 2 ** 23;

export interface CommandSocket {
  close(): Promise<void>;
}

const NO_SOCKET: CommandSocket = { close: async () => {} };
const newSecret = (): string => randomBytes(24).toString("base64url");

/**
 * Lets the owner's commands and programs use this controller. If another app or `serve` already does so on the data
 * folder, it stays the one that they use. A failure is only a warning, as they can work alone.
 */
export async function listenForCommands(launcher: Launcher, dataDir: string): Promise<CommandSocket> {
  try {
    const other = await attach(dataDir, () => true, { received() {}, lost() {} });
    await other?.close();
    return other ? NO_SOCKET : await listen(launcher, resolve(dataDir));
  } catch (error) {
    launcher.warn(`Commands cannot use this Joynery, and will work alone. ${messageOf(error)}`);
    return NO_SOCKET;
  }
}

async function listen(launcher: Launcher, dataDir: string): Promise<CommandSocket> {
  const folder = socketFolderOf(dataDir);
  // What a crash has left.
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true, mode: OWNER_ONLY_FOLDER });
  const { path, temporaryFolder } = await chooseSocketPath(folder);
  const address = { version: API_VERSION, path, clientSecret: newSecret(), serverSecret: newSecret() };

  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
    serveSocket(socket, launcher, address);
  });
  server.maxConnections = MAX_CLIENTS;

  async function close(): Promise<void> {
    const successor = readAddress(dataDir);
    const isReplaced = successor !== undefined && successor.serverSecret !== address.serverSecret;
    server.close();
    for (const socket of sockets) socket.destroy();
    for (const each of [isReplaced ? undefined : folder, temporaryFolder]) {
      if (each) await ignoreFailure(rm(each, { recursive: true, force: true }));
    }
  }

  try {
    await once(server.listen(path), "listening");
    if (process.platform !== "win32") await chmod(path, OWNER_ONLY);
    await saveFile(addressFileOf(dataDir), JSON.stringify(address), OWNER_ONLY);
  } catch (error) {
    await close();
    throw error;
  }
  return { close };
}

async function chooseSocketPath(folder: string): Promise<{ path: string; temporaryFolder?: string }> {
  const name = randomBytes(4).toString("hex");
  if (process.platform === "win32") return { path: `\\\\.\\pipe\\joynery-${newSecret()}` };
  const path = join(folder, name);
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH_BYTES) return { path };
  const temporaryFolder = await mkdtemp(join(tmpdir(), "joynery-"));
  return { path: join(temporaryFolder, name), temporaryFolder };
}

function serveSocket(socket: Socket, launcher: Launcher, address: SocketAddress): void {
  let session: ClientSession | undefined;
  const send = (text: string): void => {
    // A client that has stopped reading is dropped. Its subscriptions resume when it wakes.
    if (socket.writableLength > MAX_UNREAD_BYTES) socket.destroy();
    else socket.write(`${text}\n`);
  };
  const admit = (secret: string): void => {
    if (!isSameSecret(secret, address.clientSecret)) throw new Error("It does not know the secret");
    const greeting: Greeting = { serverSecret: address.serverSecret, host: launcher.host?.description };
    send(JSON.stringify(greeting));
    session = new ClientSession(launcher, send);
  };

  socket.on("error", (error) => log.debug("a command's socket failed: %s", error.message));
  socket.on("close", () => session?.close());
  readLines(
    socket,
    () => (session ? MAX_REQUEST_LENGTH : MAX_SECRET_LENGTH),
    (line) => {
      try {
        if (session) session.receive(line);
        else admit(line);
      } catch {
        // The error could quote the line, which may hold a secret.
        log.debug("dropped a client that sent something other than a request");
        socket.destroy();
      }
    },
  );
}
