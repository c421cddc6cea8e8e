import type { Socket } from "node:net";

/** Gives the listener each line. A longer one than `maxLength` ends the connection. */
export function readLines(socket: Socket, maxLength: () => number, listener: (line: string) => void): void {
  let pending = "";
  socket.setEncoding("utf8");
  socket.on("data", (chunk: string) => {
    const parts = chunk.split("\n");
    for (const [index, part] of parts.entries()) {
      pending += part;
      if (pending.length > maxLength()) socket.destroy();
      if (socket.destroyed || index === parts.length - 1) return;
      const line = pending;
      pending = "";
      listener(line);
    }
  });
}
