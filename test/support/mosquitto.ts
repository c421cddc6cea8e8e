import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { userInfo } from "node:os";
import { join } from "node:path";
import { connectAsync, type IClientOptions } from "mqtt";
import { isInstalled, type Sandbox } from "./processes.ts";

export const hasMosquitto = isInstalled("mosquitto") && isInstalled("mosquitto_passwd");

interface MosquittoOptions {
  /** Passwords by user. With them, nobody else is let in. The first user is the one that `client` is. */
  users?: Record<string, string>;
  /** The lines of an access control list. */
  acl?: string;
  /** From `makeCertificate`. It adds the listeners `tlsUrl` and `wssUrl`. */
  tls?: { key: string; cert: string };
  /** More lines for its configuration. */
  settings?: string;
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** A broker on the loopback interface. It stores nothing, so `stop` and `start` lose what was retained. */
export async function startMosquitto(sandbox: Sandbox, { users, acl, tls, settings }: MosquittoOptions = {}) {
  const folder = sandbox.folder();
  const file = (name: string, text: string) => {
    writeFileSync(join(folder, name), text, { mode: 0o600 });
    return join(folder, name);
  };
  const [port, tlsPort, wssPort] = await freePorts(3);
  const logins = Object.entries(users ?? {});
  const passwords = file("passwords", logins.map((login) => `${login.join(":")}\n`).join(""));
  if (users) execFileSync("mosquitto_passwd", ["-U", passwords]);
  const secure = tls && `certfile ${tls.cert}\nkeyfile ${tls.key}`;
  const lines = [
    `user ${userInfo().username}`,
    users ? `password_file ${passwords}` : "allow_anonymous true",
    acl && `acl_file ${file("acl", acl)}`,
    settings,
    `listener ${port} 127.0.0.1`,
    secure && `listener ${tlsPort} 127.0.0.1\n${secure}`,
    secure && `listener ${wssPort} 127.0.0.1\nprotocol websockets\nsocket_domain ipv4\n${secure}`,
  ];
  const config = file("mosquitto.conf", `${lines.filter(Boolean).join("\n")}\n`);
  const url = `mqtt://127.0.0.1:${port}`;

  let running: ReturnType<Sandbox["start"]>;
  async function start() {
    running = sandbox.start(["mosquitto", "-c", config]);
    await running.printed(/mosquitto version \S+ running/);
  }

  /** Another client of the broker. It does not connect again after a restart. */
  async function client(filter = "#", options: IClientOptions = {}) {
    const [username, password] = logins[0] ?? [];
    const mqtt = await connectAsync(url, {
      username,
      password,
      protocolVersion: 5,
      reconnectPeriod: 0,
      ...options,
    });
    sandbox.defer(() => mqtt.end(true));
    const messages: { topic: string; payload: string; isRetained: boolean }[] = [];
    /** What the broker would give a newcomer. */
    const retained = new Map<string, string>();
    mqtt.on("message", (topic, bytes, { retain }) => {
      const payload = bytes.toString();
      messages.push({ topic, payload, isRetained: retain });
      if (retain && payload === "") retained.delete(topic);
      else if (retain) retained.set(topic, payload);
    });
    await mqtt.subscribeAsync(filter, { qos: 0, rap: true });
    return {
      mqtt,
      messages,
      retained,
      payloadsOf: (topic: string) =>
        messages.filter((each) => each.topic === topic).map(({ payload }) => payload),
      publish: (topic: string, payload: string | Buffer, { retain = false } = {}) =>
        mqtt.publishAsync(topic, payload, { retain }),
    };
  }

  await start();
  return {
    port,
    url,
    tlsUrl: `mqtts://127.0.0.1:${tlsPort}`,
    wssUrl: `wss://127.0.0.1:${wssPort}`,
    start,
    client,
    stop: () => running.stop(),
    /** Only on Unix. */
    stall: () => running.child.kill("SIGSTOP"),
    resume: () => running.child.kill("SIGCONT"),
  };
}
