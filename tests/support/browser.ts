import axe from "npm:axe-core@^4.14.1";
import { chromium } from "npm:playwright-core@^1.66.1";
import { needs } from "../../scripts/lib/testing/needs.ts";
import { exists } from "../../src/support/exists.ts";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  // A name that is not loopback's makes a page as insecure as one from another machine.
  "--host-resolver-rules=MAP box.test 127.0.0.1",
  "--no-proxy-server",
  "--disable-background-networking",
  "--disable-component-update",
];

/** The path of the first of these programs that is installed. */
export function installed(...names) {
  const folders = Deno.env.get("PATH").split(":");
  return names.flatMap((name) => folders.map((folder) => `${folder}/${name}`)).find(exists);
}

/** The system's Chromium, with a list of what its pages did wrong. */
export async function openBrowser() {
  needs("browser");
  const browser = await chromium.launch({
    executablePath: installed("chromium"),
    args: FLAGS,
    ignoreDefaultArgs: ["--mute-audio"],
    env: Deno.env.toObject(),
  });
  const faults = [];
  return {
    faults,
    /** A tab that is opened `beside` another shares its connections. */
    async open(url, { beside, ready = ".tile", ...options } = {}) {
      const context = beside?.context() ??
        await browser.newContext({ viewport: { width: 1360, height: 900 }, ...options });
      const page = await context.newPage();
      page.setDefaultTimeout(20_000);
      page.on("pageerror", (error) => faults.push(error.message));
      page.on(
        "console",
        (message) => /Content Security/.test(message.text()) && faults.push(message.text()),
      );
      page.on(
        "request",
        (request) => request.url().includes(new URL(url).host) || faults.push(request.url()),
      );
      await page.goto(url);
      await page.locator(ready).first().waitFor({ state: "attached" });
      return page;
    },
    [Symbol.asyncDispose]: () => browser.close(),
  };
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const slider = (page, name) => page.getByRole("slider", { name, exact: true });

/** Everything that axe finds wrong with the page as it is now. */
export async function findings(page) {
  if (!await page.evaluate("'axe' in globalThis")) await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}
