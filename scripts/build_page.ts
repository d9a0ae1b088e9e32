// Gathers the mixer page into the JSON module that the server imports. Importing each file as text
// would pass `deno publish --dry-run`, but JSR itself refuses text imports.
//   deno task page
import { fileURLToPath } from "node:url";

const UI = new URL("../server/ui/", import.meta.url);
/** The style sheets, in the order in which they override one another. */
const STYLES = ["theme", "controls", "frame", "sounds", "mix", "lists"];

/** Builds the text of `server/http/page.json`. */
export async function buildPage(): Promise<string> {
  const { success, stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["bundle", "--quiet", "--platform=browser", "--minify", "main.tsx"],
    cwd: fileURLToPath(UI),
    stderr: "inherit",
  }).output();
  if (!success) throw new Error("server/ui/main.tsx could not be bundled.");
  const read = (name: string): string => Deno.readTextFileSync(new URL(name, UI));
  const files = {
    generated: "Built from server/ui by `deno task page`. Do not edit.",
    html: read("index.html"),
    style: STYLES.map((name) => read(`styles/${name}.css`)).join("\n"),
    locked: read("locked.html"),
    icon: read("icon.svg"),
    script: new TextDecoder().decode(stdout),
  };
  return JSON.stringify(files, null, 2) + "\n";
}

if (import.meta.main) Deno.writeTextFileSync(new URL("../http/page.json", UI), await buildPage());
