// The queue, and several rooms.
import { noise, wavFile } from "../core/testing/audio.ts";
import { JOYNERY } from "../test/support/processes.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("the queue: add, drop, reorder, seek, next and previous @electron", async ({ house, fileWith }) => {
  const { page, player } = house;
  const tracks = house.tracks;
  await house.button("Queue and speakers").click();
  const files = ["a.wav", "b.wav", "c.wav"].map((name) => fileWith(name, wavFile(noise(40))));
  await house.chooseFile([...files, fileWith("song.wav", "fLaC and so on")], "Add files…");
  await expect(house.notices).toContainText("song.wav is a damaged FLAC file");
  await house.dropFile(fileWith("d.wav", wavFile(noise(1))), page.getByRole("region", { name: "Queue" }));
  await tracks.nth(2).dragTo(tracks.nth(0));
  await house.button("Move d.wav up").click();
  await house.button("Remove a.wav").click();
  await expect(tracks).toHaveText([/c.wav0:40/, /d.wav0:01/, /b.wav/]);

  await page.getByRole("checkbox", { name: "Bedroom Speaker" }).click();
  await house.button("c.wav").click();
  await expect(player).toContainText("c.wavPlaying on Bedroom Speaker");
  await player.getByRole("slider", { name: "Position" }).click();
  await expect(player).toContainText(/0:2\d0:40/);
  await house.button("Next").click();
  await expect(player).toContainText("b.wavPlaying");
  await house.button("Pause").click();
  await house.button("Previous").click();
  await expect(player).toContainText("d.wavPaused");
  await expectAccessible(page);
  await house.button("Clear").click();
  await expect(player).toContainText("Nothing is playing");
});

test("rooms: join late, one volume for all, a saved group, and a speaker that is taken", async ({
  house,
  fileWith,
  sandbox,
}) => {
  const { page, player } = house;
  const sound = (name) => page.locator(".sound-detail", { hasText: name });
  await house.open("Living Room Speaker", "Audio");
  await house.chooseFile(fileWith("rain.wav", wavFile(noise(60))));
  await expect(player).toContainText("Playing on Living Room Speaker");
  await house.button("Open the player").click();
  await house.room("Bedroom Speaker").getByRole("checkbox").click();
  await expect(sound("Bedroom Speaker")).toBeHidden();
  await page.getByText("Sound details").click();
  await page.getByLabel("Codec for Bedroom Speaker").selectOption("ALAC");
  await expect(sound("Bedroom Speaker")).toContainText("ALAC · 44.1 kHz stereo");
  await expect(player).toContainText("Playing on 2 speakers");

  await sandbox.run([...JOYNERY, "volume", "Bedroom Speaker", "20"]);
  const groupVolume = player.getByRole("slider", { name: "Volume" });
  await expect(groupVolume).toHaveValue("40");
  await groupVolume.fill("20");
  await house.button("Mute", player).click();
  await expect(house.room("Bedroom Speaker").getByRole("slider")).toHaveValue("10");
  await expect(house.room("Living Room Speaker").getByRole("slider")).toHaveValue("30");
  await expect(house.button("Mute Living Room Speaker")).toHaveAttribute("aria-pressed", "true");

  await house.button("Save as a group…").click();
  await page.getByLabel("Name").fill("Upstairs");
  await house.confirm("Save");
  await house.room("Living Room Speaker").getByRole("checkbox").click();
  await expect(player).toContainText("Playing on Bedroom Speaker");
  await house.button("Upstairs").click();
  await expect(sound("Living Room Speaker")).toContainText("Raw · 44.1 kHz");

  await sandbox.run([
    ...JOYNERY,
    "play",
    fileWith("other.wav", wavFile(noise(0.2))),
    "--to",
    "Bedroom Speaker",
  ]);
  await expect(house.room("Bedroom Speaker")).toContainText(
    "Something else is now playing on Bedroom Speaker.",
  );
  await expect(house.notices).toContainText("Something else is now playing");
  await expect(player).toContainText("Playing on Living Room Speaker");
  await expectAccessible(page);
  await house.button("Take back").click();
  await expect(sound("Bedroom Speaker")).toContainText("ALAC · 44.1 kHz");
  await expect(house.notices).toBeEmpty();
});

test.describe("a queue with two rooms", () => {
  const ROOMS = ["Living Room Speaker", "Bedroom Speaker"];

  test.beforeEach(async ({ house, fileWith }) => {
    await house.button("Queue and speakers").click();
    const files = ["a.wav", "b.wav", "c.wav"].map((name) => fileWith(name, wavFile(noise(90))));
    await house.chooseFile(files, "Add files…");
    for (const name of ROOMS) {
      await house.room(name).getByRole("checkbox").click();
      await expect(house.room(name).getByRole("slider")).toHaveValue("60");
    }
    await expect(house.tracks).toHaveCount(3);
  });

  test("outlasts the test sound", async ({ house }) => {
    await house.player.getByRole("slider", { name: "Position" }).fill("20000");
    await house.open("Bedroom Speaker", "Audio");
    await house.button("Play a test sound").click();
    await expect(house.player).toContainText("Test soundPlaying on Bedroom Speaker");
    await house.button("Stop", house.player).click();
    await expect(house.player).toContainText(/a.wavReady for 2 speakers.*0:201:30/);
    await house.button("Open the player").click();
    await expect(house.tracks).toHaveCount(3);
  });

  test("loses one track to a double click, and removing and clearing can be undone", async ({ house }) => {
    const tracks = house.tracks;
    await house.button("Remove a.wav").dblclick({ delay: 120 });
    await house.button("Move c.wav up").click({ timeout: 5_000 });
    await expect(tracks).toHaveText([/c.wav/, /b.wav/]);
    await expect(house.notices).toContainText("Removed a.wav from the queue.");
    await expectAccessible(house.page);
    await house.button("Undo").click();
    await house.button("Clear").click();
    await expect(house.notices).toContainText("Removed 3 tracks from the queue.");
    await house.button("Undo").click();
    await expect(tracks).toHaveText([/a.wav/, /c.wav/, /b.wav/]);
    await expect(house.notices).toBeEmpty();
  });

  test("gets its balance and its muted room back, even after a reload", async ({ house }) => {
    const { page } = house;
    const [living, bedroom] = ROOMS.map((name) => house.room(name).getByRole("slider"));
    const all = house.player.getByRole("slider", { name: "Volume" });
    await living.fill("20");
    await bedroom.fill("80");
    await house.button("Mute Bedroom Speaker").click();
    await expect(all).toHaveValue("50");
    await all.fill("0");
    await house.button("Mute", house.player).click();
    await expect(bedroom).toHaveValue("0");

    await page.reload();
    await expect(house.button("Mute", house.player)).toHaveAttribute("aria-pressed", "true");
    for (const slider of [living, bedroom]) await expect(slider).toBeEnabled();
    await all.fill("50");
    await house.button("Mute", house.player).click();
    await expect(living).toHaveValue("20");
    await expect(bedroom).toHaveValue("80");
    await expect(house.button("Mute Living Room Speaker")).toHaveAttribute("aria-pressed", "false");
    await expect(house.button("Mute Bedroom Speaker")).toHaveAttribute("aria-pressed", "true");
  });

  test("does not count a third that is switched off", async ({ house, start, fileWith }) => {
    const desk = await start("sink", "--name", "Desk", "--record", fileWith("out.wav", ""));
    await house.room("Desk").getByRole("checkbox").click();
    await house.button("Play", house.player).click();
    await expect(house.player).toContainText("Playing on 3 speakers");
    await desk.stop();
    await expect(house.notices).toContainText("Desk");
    await expect(house.player).toContainText("Playing on 2 speakers");
    await house.room("Desk").getByRole("checkbox").click();
    await expect(house.notices).toBeEmpty();
  });
});

test("files that are dropped during an upload wait for their turn", async ({ house, fileWith }) => {
  await house.button("Queue and speakers").click();
  const queue = house.page.getByRole("region", { name: "Queue" });
  const held = [];
  await house.page.route("**/upload?*", (route) => held.push(route), { times: 1 });
  await house.dropFile(fileWith("slow.wav", wavFile(noise(1))), queue);
  await expect.poll(() => held.length).toBe(1);
  await house.dropFile(fileWith("quick.wav", wavFile(noise(1))), queue);
  await held[0].continue();
  await expect(house.tracks).toHaveText([/slow.wav/, /quick.wav/]);
});
