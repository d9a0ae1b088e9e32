import { printMessage } from "../terminal/print.ts";

/**
 * Returns the command that opens a link. Windows needs `rundll32`, as `explorer` cuts a link at `=`
 * and `start` at `&`.
 */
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
