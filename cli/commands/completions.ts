import { quote } from "../../src/support/text.ts";
import { type Subcommand, UsageError } from "../flags/arguments.ts";
import { printData } from "../terminal/print.ts";

/**
 * Makes the `completions` command. The table of commands comes as a function, since this command is
 * in it.
 */
export function completions(commands: () => Record<string, Subcommand>): Subcommand {
  return {
    usage: "completions bash|zsh|fish",
    summary: "Print the script that completes sonal's words in a shell",
    flags: { suggest: { help: "For that script: list what the last word after -- may become" } },
    notes: `Examples:
  eval "$(sonal completions bash)"    # in ~/.bashrc
  eval "$(sonal completions zsh)"     # in ~/.zshrc, after compinit
  sonal completions fish > ~/.config/fish/completions/sonal.fish`,
    async run({ operands, flags }) {
      if (flags.has("suggest")) {
        printData(await (await import("../completion/suggest.ts")).suggest(commands(), operands));
        return 0;
      }
      const { SCRIPTS } = await import("../completion/scripts.ts");
      const shell = operands.join(" ");
      if (!Object.hasOwn(SCRIPTS, shell)) {
        const problem = shell ? `There are no completions for ${quote(shell)}.` : "Name a shell.";
        throw new UsageError(`${problem} The shells are ${Object.keys(SCRIPTS).join(", ")}.`);
      }
      printData(SCRIPTS[shell]!);
      return 0;
    },
  };
}
