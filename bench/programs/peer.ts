// Joynery's counterparts of bbservice, bbclient and bbsig: peer ROLE [secure]
import { connect } from "../../core/index.ts";
import { find, NAME, PATH, Plain, PORT, Secure } from "../../test/interop/bb.ts";
import { CALL_SECONDS, REPORT_EVERY, SIGNAL_BYTES, SIGNALS } from "../traffic.ts";

const BATCH = 32;
const BATCHES_UNDER_WAY = 3;

const [role, secure] = process.argv.slice(2);
const Test = secure ? Secure : Plain;
const bus = await connect({ security: { mechanisms: ["ECDHE_NULL"] } });
const echo = (args) => args;
const object = bus.export(PATH, Test, { methods: { my_ping: echo, delayed_ping: echo, time_ping: echo } });

async function join() {
  await find(bus);
  return bus.joinSession(NAME, PORT, { transports: ["tcp"] });
}

if (role === "service") {
  let heard = 0;
  await bus.subscribe(Test, "my_signal", () => ++heard % REPORT_EVERY || console.log(`RxSignal: - ${heard}`));
  await bus.bindSessionPort(PORT);
  await bus.requestName(NAME);
  await bus.advertiseName(NAME);
} else if (role === "calls") {
  const { methods } = (await join()).proxy(PATH, Test);
  let calls = 0;
  for (const end = performance.now() + CALL_SECONDS * 1000; performance.now() < end; calls++) {
    await methods.time_ping({ seconds: calls, ms: 0 });
  }
  console.log(`DELTA: ${calls}`);
  bus.close();
} else {
  const session = await join();
  const { methods } = session.proxy(PATH, Test);
  const entries = new Map([[1, "x".repeat(SIGNAL_BYTES)]]);
  // Sending never blocks, so a call behind each batch limits what is under way. That is 6 MiB, of the order of
  // the socket buffers that the other senders fill. With much less, both ends wait for each other.
  const receipts = [];
  for (let sent = 0; sent < SIGNALS;) {
    do object.emit("my_signal", { entries }, { sessionId: session.id });
    while (++sent % BATCH !== 0);
    if (receipts.push(methods.my_ping({ text: "" })) === BATCHES_UNDER_WAY) await receipts.shift();
  }
}
