// Applications that attach to a router one by one, each advertising a name: clients COUNT ROUTER
// They leave in the same way when a line is typed.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "../../core/index.ts";

const [count, router] = process.argv.slice(2);
const buses = [];
while (buses.length < Number(count)) {
  const bus = await connect({ router });
  const name = `org.example.Client${buses.length}`;
  await bus.requestName(name);
  await bus.advertiseName(name);
  buses.push(bus);
}
console.log("Attached");

await once(process.stdin, "data");
for (const bus of buses) {
  bus.close();
  await sleep(1);
}
console.log("Left");
