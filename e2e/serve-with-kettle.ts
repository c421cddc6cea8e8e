// `joynery serve`, as it would be with one more driver. The built one cannot be given that.
import { startServer } from "../cli/server/server.ts";
import { resolvePlacement } from "../core/api/placement.ts";
import { listenForCommands } from "../core/api/socket/listen.ts";
import { Launcher } from "../core/app/launcher.ts";
import { DRIVERS } from "../core/drivers/drivers.ts";
import { kettleDriver } from "../core/testing/kettle-driver.ts";

DRIVERS.unshift(kettleDriver);
const placement = resolvePlacement({});
const launcher = await Launcher.start(placement);
await listenForCommands(launcher, placement.dataDir);
const server = await startServer(launcher, "dist/renderer", 0);
console.log(server.url);
