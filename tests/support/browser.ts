import axe from "npm:axe-core@^4.14.1";
import { chromium } from "npm:playwright-core@^1.66.1";
import { needs } from "../../scripts/lib/testing/needs.ts";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  // A name that is not loopback's makes a page as insecure as one from another machine.
  "--host-resolver-rules=MAP box.test 127.0.0.1",
  "--no-proxy-server",
  "--disable-background-networking",
  "--disable-component-update",
];

/** The system's Chromium, with a list of what its pages did wrong. */
export async function openBrowser() {
  needs("browser");
  const executablePath = Deno.env.get("PATH").split(":").map((folder) => `${folder}/chromium`).find(
    (path) => {
      try {
        return Deno.statSync(path).isFile;
      } catch {
        return false;
      }
    },
  );
  const browser = await chromium.launch({
    executablePath,
    args: FLAGS,
    ignoreDefaultArgs: ["--mute-audio"],
    env: Deno.env.toObject(),
  });
  const faults = [];
  return {
    faults,
    /** A tab that is opened `beside` another shares its connections. */
    async open(url, { beside, ...options } = {}) {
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
      await page.getByRole("button", { name: "Heavy Rain", exact: true }).waitFor();
      return page;
    },
    [Symbol.asyncDispose]: () => browser.close(),
  };
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const slider = (page, name) => page.getByRole("slider", { name, exact: true });

export async function seriousFindings(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate("axe.run()");
  return violations.filter(({ impact }) => impact === "serious" || impact === "critical").map((
    { id, nodes },
  ) => `${id}: ${nodes[0].html}`);
}
