// Our player against the reference implementation's speaker.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { describe, expect, vi } from "vitest";
import { bufferTrack } from "../../core/audio/track.ts";
import { noise, STEREO, wavFile } from "../../core/testing/audio.ts";
import { test } from "../support/fixtures.ts";
import { hasReference, ON_BRIDGE } from "../support/lan.ts";
import { JOYNERY } from "../support/processes.ts";
import { firstDevice } from "./peers.ts";

const SECOND = 176_400;

async function start({ lan, here }, program = "SinkService") {
  const service = await lan.startReference(program, "-Dfile:out.pcm", "Kitchen");
  const controller = await here.controller();
  const { id } = await firstDevice(controller);
  return { controller, id, service, played: () => readFileSync(join(service.cwd, "out.pcm")) };
}

describe.runIf(hasReference("SinkService"))("SinkService", () => {
  test.for([STEREO, { rate: 48_000, channels: 1 }])(
    "plays more than its FIFO holds, bit for bit, at %o",
    async (format, { lan, here }) => {
      const { controller, id, played } = await start({ lan, here });
      const pcm = noise(7, format);
      expect(await controller.player.play([bufferTrack(pcm, format, "Noise")], [id])).toBe("finished");
      expect(played().equals(pcm)).toBe(true);
    },
  );

  test("pauses and resumes without losing a sample, and follows volume and mute", async ({ lan, here }) => {
    const { controller, id, played } = await start({ lan, here });
    const { player, volume } = controller;
    const other = await here.controller();
    const { id: otherId } = await firstDevice(other);
    const changes = [];
    volume.changed.on(({ change }) => changes.push(change));
    const pcm = noise(4);
    const playing = player.play([bufferTrack(pcm, STEREO, "Noise")], [id]);
    await vi.waitFor(() => expect(player.state.positionMs).toBeGreaterThan(1_000), 5_000);
    player.pause();
    await vi.waitFor(() => expect(player.state.phase).toBe("paused"));
    // A controller reports its own changes at once, so only another's show that the signals are heard.
    await other.volume.setVolume(otherId, 30);
    await other.volume.setMute(otherId, true);
    // A read uses another session, and could overtake the signals.
    await vi.waitFor(() => expect(changes).toHaveLength(2), 5_000);
    expect(await volume.read(id)).toMatchObject({ volume: 30, mute: true, min: 0, max: 100 });
    player.resume();
    expect(await playing).toBe("finished");
    expect(changes).toEqual([{ volume: 30 }, { mute: true }]);
    expect(played().length).toBe(pcm.length);
    expect(played().equals(pcm)).toBe(true);
  });

  test("loses nothing when the player stalls until it has run empty", async ({ lan, sandbox }) => {
    const service = await lan.startReference("SinkService", "-Dfile:out.pcm", "Kitchen");
    const [file, pcm] = [join(sandbox.folder(), "in.wav"), noise(6)];
    writeFileSync(file, wavFile(pcm));
    const player = sandbox.start([...JOYNERY, "play", file, "--to", "Kitchen"], { env: ON_BRIDGE });
    await service.printed(/DEVICE start/);
    player.child.kill("SIGSTOP");
    await setTimeout(3_000);
    player.child.kill("SIGCONT");
    expect(await player.exited).toBe(0);
    const played = readFileSync(join(service.cwd, "out.pcm"));
    expect([played.length, played.equals(pcm)]).toEqual([pcm.length, true]);
  });

  test("seeks, and goes on to the next track without a gap", async ({ lan, here }) => {
    const {
      controller: { player },
      id,
      played,
      service,
    } = await start({ lan, here });
    const pcm = noise(22);
    const cover = { mimeType: "image/jpeg", bytes: Buffer.from("picture") };
    const parts = [pcm.subarray(0, 20 * SECOND), pcm.subarray(20 * SECOND)];
    const playing = player.play(
      parts.map((part) => bufferTrack(part, STEREO, "Noise", { cover })),
      [id],
    );
    await vi.waitFor(() => expect(player.state.positionMs).toBeGreaterThan(700), 5_000);
    player.seek(19_000);
    await playing;
    const before = played().length - 3 * SECOND;
    expect(played().equals(Buffer.concat([pcm.subarray(0, before), pcm.subarray(19 * SECOND)]))).toBe(true);
    expect(before / SECOND).toBeLessThan(1.5);
    expect(service.stdout.match(/DEVICE start/g)).toHaveLength(2);
    expect(service.stdout + service.stderr).not.toMatch(/Not configured|Failed/i);
  });

  test("joins late and in step, and gets raw when it has no ALAC", async ({ lan, here }) => {
    const { controller, id, played, service } = await start({ lan, here });
    const { player } = controller;
    const late = await lan.startReference("SinkService", "-Dfile:out.pcm", "Late");
    await controller.waitUntil(() => controller.devices.all.length === 2, 10_000);
    const lateId = controller.devices.all[1].id;
    const pcm = noise(5);
    player.setCodec(lateId, "alac");
    const playing = player.play([bufferTrack(pcm, STEREO, "Noise")], [id]);
    await vi.waitFor(() => expect(player.state.positionMs).toBeGreaterThan(1_000), 5_000);
    player.chooseSpeakers([id, lateId]);
    await playing;
    const tail = readFileSync(join(late.cwd, "out.pcm"));
    expect([played().equals(pcm), tail.length > 2 * SECOND, pcm.subarray(-tail.length).equals(tail)]).toEqual(
      [true, true, true],
    );
    const [first, second] = [service, late].map(
      ({ stdout }) => +/DEVICE start.*epoch_ms=(\d+)/.exec(stdout)[1],
    );
    expect(Math.abs(second - first - (1000 * (pcm.length - tail.length)) / SECOND)).toBeLessThan(50);
  });
});

test.runIf(hasReference("SinkServiceAlac"))(
  "SinkServiceAlac decodes our ALAC bit for bit, across a pause",
  async ({ lan, here }) => {
    const {
      controller: { player },
      id,
      played,
    } = await start({ lan, here }, "SinkServiceAlac");
    const pcm = noise(7);
    player.setCodec(id, "alac");
    const playing = player.play([bufferTrack(pcm, STEREO, "Noise")], [id]);
    await vi.waitFor(() => expect(player.state.positionMs).toBeGreaterThan(1_000), 5_000);
    expect(player.state.speakers[0].encoding.codec).toBe("alac");
    player.pause();
    await vi.waitFor(() => expect(player.state.speakers[0].encoding).toBeUndefined());
    player.resume();
    await playing;
    expect(played().equals(pcm)).toBe(true);
  },
);
