// Different music in different rooms, and what the page shows of it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { noise, wavFile } from "../core/testing/audio.ts";
import { icyBlock } from "../core/testing/icy.ts";
import { mp3, writeMusic } from "../core/testing/music.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

const LIVING = "Living Room Speaker";
const BEDROOM = "Bedroom Speaker";
const MONO = { rate: 8_000, channels: 1 };
const SONG = wavFile(noise(200, MONO), MONO);

test("rooms play different things, join, leave and move, and a second window follows", async ({
  house,
  fileWith,
}) => {
  const { page, player } = house;
  await house.open(LIVING, "Audio");
  await house.chooseFile(fileWith("jazz.wav", SONG));
  await expect(player).toContainText(`jazz.wavPlaying on ${LIVING}`);
  await house.button("Open the player").click();
  await house.chooseFromMenu("Play something else in another room", BEDROOM);
  await expect(player).toContainText(`Empty queueReady for ${BEDROOM}`);
  await house.chooseFile(fileWith("rain.wav", SONG), "Add files…");
  await house.button("rain.wav").click();
  await player.getByRole("slider", { name: "Position" }).fill("120000");
  await expect(player).toContainText(/rain.wavPlaying on Bedroom Speaker2:0\d/);
  await expect(house.room(LIVING)).toContainText("Playing jazz.wav");
  await expectAccessible(page);

  const other = await house.secondWindow();
  await other.chooseFromMenu("Switch room", LIVING);
  await expect(other.tracks).toHaveText([/jazz.wav/]);
  await expect(house.tracks).toHaveText([/rain.wav/]);
  await other.room(BEDROOM).getByRole("checkbox").click();
  for (const each of [house, other]) await expect(each.player).toContainText("jazz.wavPlaying on 2 speakers");

  await house.room(BEDROOM).getByRole("checkbox").click();
  await expect(other.room(BEDROOM)).toContainText("Queued: rain.wav");
  await house.chooseFromMenu("Switch room", BEDROOM);
  await house.button("Play", player).click();
  await expect(player).toContainText(/rain.wavPlaying on Bedroom Speaker2:\d\d/);
  await house.button("Move here", house.room("Study AllPlay")).click();
  await expect(player).toContainText(/rain.wavPlaying on Study AllPlay2:\d\d/);
  await expect(other.player).toContainText(`jazz.wavPlaying on ${LIVING}`);
  await expect(house.notices).toBeEmpty();
});

test("the bar shows a station, an announcement, a command and another controller", async ({
  house,
  sandbox,
  fileWith,
  webServer,
}) => {
  const { page, player } = house;
  const play = (...args) => sandbox.start([...JOYNERY, "play", ...args]);
  const station = await webServer((_, response) => {
    const sound = mp3({}).subarray(10);
    const piece = Buffer.concat([sound, icyBlock("StreamTitle='Nina - Sinnerman';")]);
    response.writeHead(200, {
      "Content-Type": "audio/mpeg",
      "icy-name": "Night FM",
      "icy-metaint": sound.length,
    });
    response.write(Buffer.concat(Array(600).fill(piece)));
  });
  await house.button("Queue and speakers").click();
  play(station, "--to", BEDROOM, "--detach");
  await expect(player).toContainText(`SinnermanNinaPlaying on ${BEDROOM}Live`);
  await expect(page.getByRole("region", { name: "Now playing" })).toContainText("Night FM");
  await expect(page.getByRole("slider", { name: "Position" })).toHaveCount(0);

  const announcement = play(fileWith("bell.wav", SONG), "--to", BEDROOM, "--announce");
  await expect(player).toContainText("Interrupted by an announcement");
  await expect(house.room(BEDROOM)).toContainText("Announcement: bell.wav");
  await expectAccessible(page);
  await announcement.stop("SIGINT");
  await expect(player).toContainText(`Playing on ${BEDROOM}Live`);

  const command = play(fileWith("once.wav", SONG), "--to", BEDROOM);
  await expect(player).toContainText(`once.wavPlaying on ${BEDROOM}`);
  await house.button("Stop", player).click();
  expect(await command.exited).toBe(1);
  await expect(player).toContainText(`Stopped on ${BEDROOM}Live`);

  play(fileWith("theirs.wav", SONG), "--to", "Study AllPlay", "--data-dir", sandbox.folder());
  await expect(player).toContainText("theirs.wavPlaying on Study AllPlay");
  await house.button("Pause", player).click();
  await expect(player).toContainText("theirs.wavPaused on Study AllPlay");

  await house.chooseFromMenu("Switch room", "Study AllPlay");
  play(fileWith("new.wav", SONG), "--to", LIVING, "--detach");
  await expect(player).toContainText(`new.wavPlaying on ${LIVING}`);
});

test("the queue, its order and its place outlast a dying speaker and a restart", async ({
  launch,
  start,
  fileWith,
}) => {
  const startSpeaker = () => start("simulate", "speaker", "--name", "Den");
  const [first, speaker] = await Promise.all([launch(), startSpeaker()]);
  await first.open("Den", "Audio");
  await first.chooseFile(["a.wav", "b.wav", "c.wav"].map((name) => fileWith(name, SONG)));
  await expect(first.player).toContainText("a.wavPlaying on Den");
  await first.button("Open the player").click();
  await first.button("Play c.wav next").click();
  await expect(first.tracks).toHaveText([/a.wav/, /c.wav/, /b.wav/]);
  await first.chooseFromMenu("Sleep timer", "In 15 min");
  await expect(first.page.getByRole("timer")).toHaveText(/Stops in 1[45]:/);
  await first.button("Next").click();
  await expect(first.player).toContainText("c.wavPlaying");
  await first.button("Repeat: off").click();
  await first.button("Shuffle").click();
  await first.player.getByRole("slider", { name: "Position" }).fill("120000");
  await expect(first.player).toContainText(/Playing on Den2:0[1-9]/);

  await speaker.stop();
  await expect(first.player).toContainText(/c.wavCould not play on Den2:\d\d/);
  await expect(first.page.getByRole("alert").first()).toContainText("Den");
  await first.quit();

  const [second] = await Promise.all([launch(), startSpeaker()]);
  await expect(second.player).toContainText(/c.wavReady for Den2:\d\d/);
  await second.button("Queue and speakers").click();
  await expect(second.button("Repeat: all")).toBeVisible();
  await second.button("Shuffle").click();
  await expect(second.tracks).toHaveText([/a.wav/, /c.wav/, /b.wav/]);
  await second.button("Play", second.player).click();
  await expect(second.player).toContainText(/c.wavPlaying on Den2:\d\d/);
});

test("a dropped folder keeps its order and its cover, and names what it leaves out @electron", async ({
  house,
  sandbox,
  fileWith,
}) => {
  const { page } = house;
  const album = writeMusic(join(sandbox.folder(), "Album"), {
    "a.mp3": { title: "Second", trackNumber: 2 },
    "b.mp3": { title: "First", trackNumber: 1 },
    "Cover.PNG": readFileSync("assets/icon.png"),
    "notes.txt": Buffer.from("Recorded live"),
    "torn.flac": Buffer.from("nothing"),
  });
  await house.button("Queue and speakers").click();
  const queue = page.getByRole("region", { name: "Queue" });
  await house.dropFile([fileWith("x.mp3", "no"), fileWith("y.mp3", "no")], queue);
  await expect(page.getByRole("alert")).toHaveText(/x.mp3 is not audio. Another 1 cannot.*y.mp3/);
  await house.dropFile([album, fileWith("diary.mp3", "Dear diary"), fileWith("last.wav", SONG)], queue);
  await expect(house.tracks).toHaveText([/First/, /Second/, /last.wav/]);
  await expect(house.notices).toContainText(/2 files were left out.*torn.flac.*diary.mp3/s);
  await expect(house.player.locator("img")).toBeVisible();

  await house.open("Study AllPlay", "AllPlay");
  const playlist = page.getByRole("region", { name: "Playlist" });
  await house.dropFile([fileWith("long.wav", SONG), album], playlist);
  await expect(playlist.getByRole("listitem")).toHaveText([/long.wav/, /First/, /Second/]);
  await expect(page.getByRole("alert")).toContainText("torn.flac is not audio");
  await expect(house.player).toContainText("long.wavPlaying on Study AllPlay");
});
