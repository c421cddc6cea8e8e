import { noise, wavFile } from "../core/testing/audio.ts";
import { expect, expectAccessible, test } from "./fixtures.ts";

test("an AllPlay speaker plays files, leads a zone, and takes the player's queue", async ({
  house,
  fileWith,
}) => {
  const { page, player } = house;
  const now = page.getByRole("region", { name: "Now playing" });
  const tracks = page.getByRole("region", { name: "Playlist" }).getByRole("listitem");
  const mono = { rate: 8_000, channels: 1 };
  const files = ["a.wav", "b.wav"].map((name) => fileWith(name, wavFile(noise(100, mono), mono)));
  await house.open("Study AllPlay", "AllPlay");
  await house.chooseFile(files, "Play files…");
  // The speaker can know the format only from the file itself.
  await expect(now).toContainText("a.wavPlaying · 8 kHz mono");
  await house.button("Move b.wav up").click();
  await expect(tracks).toHaveText([/b.wav1:40/, /a.wav/]);
  await house.button("Pause", now).click();
  await now.getByRole("slider", { name: "Position" }).fill("65000");
  await expect(now).toContainText(/Paused.*1:051:40/);
  await house.button("Repeat: off").click();
  await expect(house.button("Repeat: all")).toHaveAttribute("aria-pressed", "true");
  await page.getByLabel("Web address").fill("radio");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("starts with http://");

  await page.getByRole("checkbox", { name: "Patio AllPlay" }).click();
  await expect(page.getByRole("group", { name: "Patio AllPlay" })).toContainText("Plays along");
  await expectAccessible(page);
  await house.open("Patio AllPlay", "AllPlay");
  await expect(now).toContainText("a.wavPaused");
  await house.button("Leave the zone").click();
  await expect(now).toContainText("Nothing is playing");
  await now.getByLabel("Input").selectOption("Line in");

  await house.button("Queue and speakers").click();
  await expect(player).toContainText("a.wavPaused on Study AllPlay");
  await house.chooseFromMenu("Play something else in another room", "Bedroom Speaker");
  await expect(player).toContainText("Ready for Bedroom Speaker");
  await expect(page.getByText("Stream and AllPlay speakers cannot play in sync")).toBeVisible();
  await house.chooseFile(files, "Add files…");
  await house.button("b.wav").click();
  await expect(player).toContainText("b.wavPlaying on Bedroom Speaker");
  await house.button("Move here", house.room("Patio AllPlay")).click();
  await expect(player).toContainText("b.wavPlaying on Patio AllPlay");
  await house.open("Patio AllPlay", "AllPlay");
  await expect(now.getByLabel("Input")).toHaveValue("AllPlay");
  await house.button("Pause", now).click();
  await expect(player).toContainText("Paused on Patio AllPlay");

  await house.button("Home").click();
  await house.button("Play Patio AllPlay").click();
  await expect(player).toContainText("b.wavPlaying on Patio AllPlay");
  await house.button("Pause Patio AllPlay").click();
  await expect(page.getByRole("listitem", { name: "Patio AllPlay" })).toContainText("Paused: b.wav");
});

test("a playlist survives Enter and a double click, and what is removed can be put back", async ({
  house,
  fileWith,
  webServer,
}) => {
  const { page } = house;
  const tracks = page.getByRole("region", { name: "Playlist" }).getByRole("listitem");
  const mono = { rate: 8_000, channels: 1 };
  const files = ["a.wav", "b.wav", "c.wav"].map((name) => fileWith(name, wavFile(noise(100, mono), mono)));
  await house.open("Study AllPlay", "AllPlay");
  await house.chooseFile(files, "Play files…");
  await expect(house.button("Add files…")).toHaveAttribute("aria-busy", "false");
  const site = await webServer((_, response) => response.writeHead(404).end());
  await page.getByLabel("Web address").fill(`${site}/dead.mp3`);
  await page.keyboard.press("Enter");
  await expect(tracks).toHaveText([/a.wav/, /b.wav/, /c.wav/, /dead.mp3/]);
  await expect(page.getByRole("region", { name: "Now playing" })).toContainText("a.wavPlaying");

  await house.button("Remove b.wav").dblclick({ delay: 120 });
  await house.button("dead.mp3").click();
  await expect(page.getByRole("alert")).toContainText("could not play dead.mp3");
  await expect(tracks).toHaveText([/a.wav/, /c.wav/, /dead.mp3/]);
  await house.button("Undo").click();
  await expect(tracks).toHaveCount(4);
  await house.button("Clear").click();
  await expect(house.notices).toContainText("Removed 4 tracks from the playlist of Study AllPlay.");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await house.button("Undo").click();
  await expect(tracks).toHaveText([/a.wav/, /b.wav/, /c.wav/, /dead.mp3/]);
});
