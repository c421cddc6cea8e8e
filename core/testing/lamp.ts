import { BusError } from "../base/errors.ts";
import type { Bus } from "../bus/bus.ts";
import type { PortOptions } from "../bus/sessions.ts";
import type { Session } from "../bus/session.ts";
import { sleep } from "../net/clock.ts";
import { defineInterface } from "../rpc/interface.ts";
import type { World } from "./world.ts";

export const LAMP_NAME = "org.example.Lamp";
export const LAMP_PORT = 42;

const members = {
  methods: { Fade: { in: { level: "y", ms: "u" }, out: { previous: "y" } }, Blink: { noReply: true } },
  properties: {
    Level: { type: "y", access: "readwrite", emitsChanged: true },
    Hours: { type: "t", access: "read" },
  },
  signals: { Dimmed: { args: { level: "y" } }, Overheated: { args: { celsius: "d" }, sessionless: true } },
} as const;

export const Lamp = defineInterface("org.example.Lamp", members);
export const SecureLamp = defineInterface("org.example.Lamp", { ...members, secure: true });

/** A small service for tests of the bus. Being source, it also checks the types that a declaration gives. */
export async function serveLamp(
  bus: Bus,
  { secure = false, ...port }: PortOptions & { secure?: boolean } = {},
) {
  const bulb = { level: 255, blinks: 0 };
  const sessions: Session[] = [];
  const object = bus.export("/lamp", secure ? SecureLamp : Lamp, {
    methods: {
      async Fade({ level, ms }) {
        if (level === 13) throw new BusError("org.example.Unlucky", "Not that level");
        const previous = bulb.level;
        await sleep(bus.clock, ms);
        bulb.level = level;
        return { previous };
      },
      Blink: () => {
        bulb.blinks++;
      },
    },
    properties: {
      Level: {
        get: () => bulb.level,
        set: (level) => {
          bulb.level = level;
        },
      },
      Hours: { get: () => 2n ** 60n },
    },
  });
  await bus.bindSessionPort(LAMP_PORT, { onJoined: (session) => sessions.push(session), ...port });
  await bus.requestName(LAMP_NAME);
  await bus.advertiseName(LAMP_NAME);
  return { bulb, object, sessions };
}

export async function joinLamp(world: World, bus: Bus, multipoint = false): Promise<Session> {
  await world.run(new Promise((found) => void bus.findNames(LAMP_NAME, { found })));
  return world.run(bus.joinSession(LAMP_NAME, LAMP_PORT, { multipoint }));
}
