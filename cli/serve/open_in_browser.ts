import { printMessage } from "../terminal/print.ts";

/** On Windows, `explorer` takes the `=` of `?token=` for the end of its argument, and `start` does the same with `&`. */
function browserCommand(link: string): [string, ...string[]] {
  const { os } = Deno.build;
  if (os === "windows") return ["rundll32", "url.dll,FileProtocolHandler", link];
  return [os === "darwin" ? "open" : "xdg-open", link];
}

export function openInBrowser(link: string): void {
  const [program, ...args] = browserCommand(link);
  try {
    new Deno.Command(program, { args, stdin: "null", stdout: "null", stderr: "null" }).spawn()
      .unref();
  } catch {
    printMessage("No browser could be started. Open the link yourself.");
  }
}
