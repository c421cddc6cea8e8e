// `joynery serve`, as it would be with one more driver. The built one cannot be given that.
import { randomUUID } from "node:crypto";
import { resolvePlacement } from "../core/api/placement.ts";
import { startApp } from "../core/api/start-app.ts";
import { DRIVERS } from "../core/drivers/drivers.ts";
import { kettleDriver } from "../core/testing/kettle-driver.ts";

DRIVERS.unshift(kettleDriver);
const { launcher } = await startApp({ ...resolvePlacement({}), pagesDir: "dist/renderer" });
await launcher.web.serve(
  { token: randomUUID() },
  ({ url }) => console.log(url),
  new AbortController().signal,
);
