import type { Command } from "commander";
import type { DeviceState } from "../../core/api/types.ts";
import { valueText } from "../entities/lines.ts";
import { UsageError } from "../options.ts";
import { confirmUnless } from "../prompts.ts";
import { report, table } from "../terminal.ts";
import { unlocked, withDevice, type DeviceContext } from "../with-api.ts";

/** By key. Null presses a button. */
type Changes = ReadonlyMap<string, string | null>;

export function addControl(program: Command): void {
  program
    .command("control")
    .description("set a device's entities, or press its buttons")
    .argument("<device>")
    .argument("<key[=value]...>", 'as "joynery state" lists them; a key alone presses a button')
    .option("--yes", "do not ask before pressing a button that wants confirmation")
    .action((device: string, words: string[], flags: { yes?: boolean }, command: Command) => {
      const changes = parseChanges(words);
      return withDevice(command, device, async (context) => {
        const { api, id, settings } = context;
        if (!flags.yes) await confirmPresses(context, changes);
        const values = Object.fromEntries(changes);
        const state = await unlocked(context, () => api.entities.set({ id, values }));
        report(settings, state, resultLines(state, changes));
      });
    });
}

function parseChanges(words: readonly string[]): Changes {
  const changes = new Map<string, string | null>();
  for (const word of words) {
    const [key = "", ...rest] = word.split("=");
    if (key === "") throw new UsageError("Give a key before each value, as in power=on.");
    if (changes.has(key)) throw new UsageError(`${key} is given twice.`);
    changes.set(key, rest.length > 0 ? rest.join("=") : null);
  }
  return changes;
}

/** `unlock=on` is a press too. A button with answers of its own is confirmed by giving one of those. */
async function confirmPresses(context: DeviceContext, changes: Changes): Promise<void> {
  const { api, id } = context;
  const { entities } = await unlocked(context, () => api.entities.read({ id }));
  for (const entity of entities) {
    const asksFirst = entity.type === "button" && entity.available && !entity.options;
    if (asksFirst && entity.question && changes.has(entity.key)) await confirmUnless(false, entity.question);
  }
}

function resultLines({ entities }: DeviceState, changes: Changes): string[] {
  const changed = [...changes.keys()].flatMap((key) => entities.find((entity) => entity.key === key) ?? []);
  return table(
    changed.map((entity) => [entity.key, entity.type === "button" ? "pressed" : valueText(entity)]),
  );
}
