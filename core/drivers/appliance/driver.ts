// The driver of the Common Device Model. Its interfaces combine, so there is one driver for them all.
import type { Driver } from "../driver.ts";
import { Appliance, type FollowedPart } from "./appliance.ts";
import { declaredBy } from "./declared.ts";
import { FEATURES } from "./features.ts";
import { FollowedInterface } from "./followed-interface.ts";
import { layOut } from "./parts.ts";
import { poll, readInTurn } from "./reading.ts";

export const applianceDriver: Driver = {
  name: "appliance",
  isAlwaysWatched: true,
  hasAlerts: true,
  // A panel's widget of such a name must not stand in for one of these while the appliance is locked.
  reservedKeys: ["power", "targetTemperature", "currentTemperature", "lock", "unlock", "start", "stop"],
  targets: ({ announcement }) =>
    layOut(announcement).map(({ path, kind, interfaces }) =>
      [path, kind, ...interfaces.map(({ name }) => name)].join(" "),
    ),

  async open(context) {
    const { session, authenticate } = await context.connect();
    const parts: FollowedPart[] = [];
    for (const layout of layOut(context.announcement)) {
      const declarations = await declaredBy(session, layout);
      if (declarations.some(({ secure }) => secure)) await authenticate({ mayAdmitAnyone: true });
      const followed = new Map<string, FollowedInterface>();
      for (const declaration of declarations) {
        const feature = FEATURES.find((each) => each.declaration.name === declaration.name);
        const proxy = session.proxy(layout.path, declaration);
        followed.set(declaration.name, new FollowedInterface(proxy, feature, context));
      }
      parts.push({ ...layout, followed });
    }

    const appliance = new Appliance(parts, context);
    const { readable } = appliance;
    await readInTurn(readable);
    const [first] = readable;
    if (first && readable.every(({ problem }) => problem)) throw first.object.lastRead?.error;
    poll(readable, context).catch(context.fail);
    return appliance;
  },
};
