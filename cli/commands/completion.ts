import { Argument, type Command } from "commander";
import { SCRIPTS, type Shell } from "../completion/scripts.ts";
import { settingsOf } from "../options.ts";
import { report } from "../terminal.ts";

const HOW_TO_INSTALL = `
To use it in every new shell:
  bash  add to ~/.bashrc:                  eval "$(joynery completion bash)"
  zsh   add to ~/.zshrc, after compinit:   eval "$(joynery completion zsh)"
  fish  run once:                          joynery completion fish > ~/.config/fish/completions/joynery.fish`;

export function addCompletion(program: Command): void {
  program
    .command("completion")
    .description("print the script by which a shell completes commands, flags and device names")
    .addArgument(new Argument("<shell>").choices(Object.keys(SCRIPTS)))
    .addHelpText("after", HOW_TO_INSTALL)
    .action((shell: Shell, _, command: Command) => {
      const script = SCRIPTS[shell];
      report(settingsOf(command), { script }, script.trimEnd().split("\n"));
    });
}
