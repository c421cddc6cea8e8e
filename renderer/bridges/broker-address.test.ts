import { expect, test } from "vitest";
import { crossesNetworkUnencrypted, hostOf } from "./broker-address.ts";

test.each([
  [" HomeAssistant.local ", "homeassistant.local", true],
  ["10.0.0.2:1883", "10.0.0.2", true],
  ["ws://anna@127.example/mqtt", "127.example", true],
  ["MQTTS://10.0.0.2", "10.0.0.2", false],
  ["wss://home.example", "home.example", false],
  ["mqtt://localhost", "localhost", false],
  ["mqtt://127.0.0.1:1883", "127.0.0.1", false],
  ["mqtt://[::1]", "[::1]", false],
  ["mqtt://", undefined, false],
])("%j is on the host %s, and shows a password to the network: %s", (address, host, isOpen) => {
  expect([hostOf(address), crossesNetworkUnencrypted(address)]).toEqual([host, isOpen]);
});
