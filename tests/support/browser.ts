import { chromium } from "playwright-core";

const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
];

/** The system's Chromium, with a list of what its pages did wrong. */
export async function openBrowser() {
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
    async open(url, options = {}) {
      const page = await browser.newPage({ viewport: { width: 1360, height: 900 }, ...options });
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
