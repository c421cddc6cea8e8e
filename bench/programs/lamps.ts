// Many simulated lamps, each with a router of its own: lamps COUNT [FIRST]
import { simulate } from "../../core/simulator/house.ts";

const [count, first = 0] = process.argv.slice(2).map(Number);
const interfaces = [process.env.JOYNERY_INTERFACE || "eth0"];
for (let number = first + 1; number <= first + count; number++) {
  await simulate("lamp", `Lamp ${number}`, { interfaces });
}
console.log("Ready");
