import { assert, sleep, until } from "./assert.ts";
import { button, openBrowser } from "./browser.ts";
import { ffmpeg, Folder } from "./files.ts";
import { NO_DEVICE } from "./process.ts";
import { Served } from "./served.ts";

export const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

/** The page takes two taps on one spot within half a second for a double tap. */
const DOUBLE_TAP_MS = 550;

/** A server with no device and a browser, which the steps of one test share. */
export async function pageRig(context, { args = () => [], env = () => ({}) } = {}) {
  const stack = new AsyncDisposableStack();
  const browser = stack.use(await openBrowser()), folder = stack.use(new Folder());
  const served = stack.use(
    await Served.start(folder, args(folder), { ...NO_DEVICE, ...env(folder) }),
  );
  const api = served.api.bind(served), state = () => api("state");

  async function reset() {
    await api("stop-all", {});
    await api("volume/master", { level: 1 });
    for (const list of ["presets", "schedules", "stations"]) {
      for (const { id } of await api(list)) await api(`${list}/${id}`, undefined, "DELETE");
    }
  }

  return {
    folder,
    served,
    browser,
    api,
    state,
    ids: async () => (await state()).layers.map(({ soundId }) => soundId).sort().join(" "),
    /** Runs one step, which gets a function that opens the page, and then empties the server. */
    step: (name, body) =>
      context.step(name, async () => {
        const pages = [];
        try {
          await body(async ({ url = served.url, ...options } = {}) => {
            const settings = { locale: "en-GB", reducedMotion: "reduce", ...options };
            pages.push(await browser.open(url, settings));
            return pages.at(-1);
          });
          assert.deepEqual(browser.faults.splice(0), []);
        } finally {
          for (const page of pages) await page.context().close();
          await reset();
        }
      }),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

export async function centreOf(locator) {
  await locator.evaluate((element) => element.scrollIntoView({ block: "nearest" }));
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

const lastClicks = new WeakMap();

/** Clicks buttons by name, never so soon after a click on the same spot that it would be dropped. */
export async function click(page, ...names) {
  for (const name of names) {
    const target = typeof name === "string" ? button(page, name) : name;
    await target.waitFor();
    const at = await centreOf(target), last = lastClicks.get(page);
    if (last && Math.hypot(at.x - last.x, at.y - last.y) < 30) await sleep(DOUBLE_TAP_MS);
    await until(async () => await target.getAttribute("aria-busy") !== "true");
    lastClicks.set(page, at);
    await target.click();
  }
}

/** Puts a finger on the first point, moves it through the others, and lifts it. */
export async function swipe(page, ...points) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) =>
    session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", points[0]);
  for (const [i, to] of points.slice(1).entries()) {
    const from = points[i], steps = Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / 12);
    for (let step = 1; step <= steps; step++) {
      const between = (axis) => from[axis] + (to[axis] - from[axis]) * step / steps;
      await touch("touchMove", { x: between("x"), y: between("y") });
    }
  }
  // A finger that rests before it lifts leaves the page still.
  if (points.length > 1) await sleep(120);
  await touch("touchEnd");
  await session.detach();
}

/** Holds back the page's requests that match, until the function that it gives is called. */
export async function hold(page, pattern) {
  const { promise, resolve } = Promise.withResolvers();
  await page.route(pattern, (route) => promise.then(() => route.continue()).catch(() => {}));
  return resolve;
}

export const errorsOn = (page) => page.locator(".banner.error").allInnerTexts();

/** Writes a book of three chapters, and an album of four tracks, under `media`. */
export function writeMedia(folder) {
  const chapters = ["The Shore", "The Storm", "Home"].map((title, i) =>
    `[CHAPTER]\nTIMEBASE=1/1\nSTART=${200 * i}\nEND=${200 * i + 200}\ntitle=${title}\n`
  );
  const list = folder.write("chapters.txt", `;FFMETADATA1\n${chapters.join("")}`);
  const tone = (seconds) => ["-f", "lavfi", "-i", `sine=300:r=8000:d=${seconds}`];
  const book = folder.write("media/Books/A Voyage.mp3", "");
  ffmpeg(...tone(600), "-i", list, "-map_chapters", "1", "-b:a", "8k", book);
  const tracks = ["One", "Two", "Three", "Four"].map((name, i) =>
    folder.write(`media/Music/${i + 1} ${name}.flac`, "")
  );
  ffmpeg(...tone(120), ...tracks);
  return { book, album: folder.at("media/Music") };
}
