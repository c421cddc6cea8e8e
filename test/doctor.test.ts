import { expect } from "vitest";
import { test } from "./support/cli.ts";
import { describeDiagnoses } from "./support/doctor-cases.ts";
import { FAULTS } from "./support/faults.ts";
import { hasLan, ON_BRIDGE } from "./support/lan.ts";
import { isInstalled, JOYNERY } from "./support/processes.ts";

describeDiagnoses("the doctor names each fault", hasLan && isInstalled("nft"), (host) =>
  host.start([...JOYNERY, "simulate", "oven"]).printed(/Ready/),
);

test.runIf(hasLan && isInstalled("nft"))(
  "joynery doctor gives the error with which the system refuses to send",
  async ({ lan, joynery }) => {
    await lan.addHost();
    FAULTS.noUdpOut(lan);
    const { status, stdout, stderr } = await joynery(["doctor"], { env: ON_BRIDGE });
    expect(status).toBe(1);
    expect(stdout).toContain("On br0, the system refused to send (EPERM, operation not permitted).");
    expect(stdout).not.toMatch(/A firewall blocks|ufw allow from/);
    expect(stderr).toContain("This computer refused to send on br0 (EPERM");
  },
);

test.runIf(hasLan)(
  "joynery address changes all that it is given, or none",
  async ({ lan, joynery, json }) => {
    await lan.addHost();
    const options = { env: ON_BRIDGE };
    const tooMany = Array.from({ length: 65 }, (_, index) => `10.77.0.${index + 100}`);
    const refused = await joynery(["address", "add", ...tooMany], options);
    expect(refused.status).not.toBe(0);
    expect(refused.stderr).toContain("Up to 64 addresses can be added, and this would make 65.");
    expect(await json(["address", "list"], options)).toEqual([]);

    const allowed = tooMany.slice(1);
    expect(await json(["address", "add", ...allowed], options)).toEqual(
      allowed.map((address) => ({ address, hasAnswered: false })),
    );
    const { stderr } = await joynery(["address", "remove", allowed[0], tooMany[0]], options);
    expect(stderr).toContain("10.77.0.100 has not been added");
    expect(await json(["address", "list"], options)).toEqual(allowed);
  },
);

test.runIf(hasLan && isInstalled("nft"))(
  "joynery doctor gives the command that mends it",
  async ({ lan, joynery, json }) => {
    FAULTS.noMulticast(lan);
    await (await lan.addHost()).start([...JOYNERY, "simulate", "oven"]).printed(/Ready/);
    const options = { env: ON_BRIDGE };
    expect(await joynery(["doctor"], options)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/blocks multicast[^]*joynery address add 10.77.0.2\n$/),
    });
    expect(await json(["address", "add", "10.77.0.2"], options)).toEqual([
      { address: "10.77.0.2", hasAnswered: true },
    ]);
    expect(await json(["discover", "--count", "1"], options)).toMatchObject([
      { about: { DeviceName: "Kitchen Oven" } },
    ]);
  },
);
