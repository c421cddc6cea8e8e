// Wireshark's AllJoyn dissectors were written by others, from the reference implementation.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { bufferTrack } from "../core/audio/track.ts";
import { EMBEDDED_SETTINGS } from "../core/router/settings.ts";
import { oven, speaker } from "../core/simulator/devices.ts";
import { noise, STEREO } from "../core/testing/audio.ts";
import { startersOn, test } from "./support/fixtures.ts";
import { capturingNetwork } from "./support/pcap.ts";
import { isInstalled } from "./support/processes.ts";

const including = (...items) => expect.arrayContaining(items);

function decoderOf(capture, sandbox) {
  const path = join(sandbox.folder(), "capture.pcap");
  writeFileSync(path, capture);
  return async (filter, field) => {
    const options = ["-Y", filter, "-T", "fields", "-E", "aggregator=|", "-e", field];
    const { status, stdout, stderr } = await sandbox.run(["tshark", "-r", path, ...options]);
    expect(status, stderr).toBe(0);
    return stdout.split(/[\n|]/).filter(Boolean);
  };
}

test.runIf(isInstalled("tshark"))(
  "Wireshark decodes our discovery, sessions, About and audio",
  async ({ sandbox }) => {
    const here = startersOn("lo", sandbox);
    const { network, file } = capturingNetwork();
    const { router, bus } = await here.device(speaker("Küche"), { network });
    const controller = await here.controller({ network });
    const { id } = await controller.find("Küche", 5_000);
    await controller.about.read(id);
    await controller.player.play([bufferTrack(noise(0.1), STEREO, "Noise")], [id]);
    const decode = decoderOf(file(), sandbox);

    expect(
      await decode(
        "_ws.malformed || (aj && _ws.expert.severity >= warning && !tcp.analysis.flags)",
        "_ws.col.Info",
      ),
    ).toEqual([]);
    expect(await decode("tcp && !aj", "frame.number")).toEqual([]);
    expect(await decode("mdns", "dns.txt")).toEqual(including("n_1=org.alljoyn.sl.*", "t_1=104", "ajpv=12"));
    expect(await decode("mdns", "dns.srv.port")).toContain(`${router.port}`);
    expect(await decode("ajns", "alljoyn.string.data")).toEqual(including(router.guid, "org.alljoyn.sl.*"));
    expect(await decode("aj", "alljoyn.SASL.command")).toEqual(including("AUTH", "OK", "BEGIN"));
    expect(await decode("aj", "alljoyn.string.data")).toEqual(
      including(
        "BusHello",
        "AttachSessionWithNames",
        "RequestRangeMatch",
        "Announce",
        "DetachSession",
        "GetAboutData",
        "SetTime",
        "Data",
        "s16le",
        "Küche",
        bus.uniqueName,
      ),
    );
    expect(await decode('alljoyn.string.data == "Connect"', "alljoyn.uint16")).toEqual(["44100"]);
  },
);

test.runIf(isInstalled("tshark"))("Wireshark decodes our ARDP", async ({ sandbox }) => {
  const here = startersOn("lo", sandbox);
  const { network, file } = capturingNetwork();
  const settings = { ...EMBEDDED_SETTINGS, listen: [{ transport: "udp", port: 0 }] };
  await here.device(oven("Herd"), { network, settings });
  const controller = await here.controller({ network });
  await controller.about.read((await controller.find("Herd", 5_000)).id);
  const decode = decoderOf(file(), sandbox);

  const isAmiss = "_ws.malformed || (ardp && _ws.expert.severity >= warning) || (udp.port == 9955 && !ardp)";
  expect(await decode(isAmiss, "_ws.col.Info")).toEqual([]);
  expect(new Set(await decode("ardp.hdr.SYN == 1", "ardp.hdr.segmentmax"))).toEqual(new Set(["93"]));
  expect(await decode("ardp", "alljoyn.string.data")).toEqual(
    including("AttachSessionWithNames", "Announce", "GetAboutData", "Herd"),
  );
});
