// The work for each application must not grow with their number. It is counted here, and timed in bench/.
import { expect, test } from "vitest";
import { Bus } from "../bus/bus.ts";
import { World } from "../testing/world.ts";

const nameOf = (index) => `org.example.Client${index}`;

/** The bytes of discovery that a router sends while applications come, a tenth of a second apart. */
async function bytesToAdvertise(count) {
  const world = new World();
  const router = await world.router();
  let bytes = 0;
  world.network.delaysOf = ({ length }) => ((bytes += length), []);
  for (let index = 0; index < count; index++) {
    await new Bus(router).advertiseName(nameOf(index));
    await world.clock.advance(100);
  }
  await world.clock.advance(30_000);
  return bytes;
}

test("ten times the applications take at most twelve times the bytes to advertise", async () => {
  expect(await bytesToAdvertise(200)).toBeLessThanOrEqual(12 * (await bytesToAdvertise(20)));
});

test("a name that came later is repeated at first, and stays found with the others", async () => {
  const world = new World();
  const [advertiser, listener] = [await world.app(), await world.app()];
  const known = () => listener.router.discovery.directory.discoveredNames().map(({ name }) => name);
  await advertiser.bus.advertiseName(nameOf(0));
  await world.clock.advance(50_000);
  listener.host.isPlugged = false;
  await advertiser.bus.advertiseName(nameOf(1));
  await world.clock.advance(2_000);
  listener.host.isPlugged = true;
  await world.clock.advance(2_000);
  expect(known()).toContain(nameOf(1));

  const lost: string[] = [];
  listener.router.discovery.directory.lost.on(({ name }) => lost.push(name));
  await world.clock.advance(400_000);
  expect(lost).toEqual([]);
});
