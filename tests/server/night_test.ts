import { above, assert, below, near, sleep, until } from "../support/assert.ts";
import { Folder } from "../support/files.ts";
import { levelAt, RAIN_HZ, tonalRain } from "../support/mixing.ts";
import { sonal } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { BARE_MP3, encodedTone, RawServer, station } from "../support/radio.ts";
import { Served } from "../support/served.ts";
import { peak, RATE, tone } from "../support/signals.ts";

const BOOK_HZ = 1000, STATION_HZ = 2000;

/** A station that sends its sound no faster than it plays, until it is told to die. */
function mortalStation() {
  const sound = encodedTone(STATION_HZ, 60, 44_100, ...BARE_MP3), second = 16_000;
  const radio = new RawServer(async function* () {
    if (radio.isDead) return;
    yield* station(sound.subarray(0, second));
    for (let at = second; at < sound.length && !radio.isDead; at += second / 4) {
      yield sound.subarray(at, at + second / 4);
      await sleep(240);
    }
  });
  return radio;
}

realTimeTest(
  "a night: a book over rain, the timer, a station that dies, and a snooze",
  async () => {
    await using pulse = await Pulse.start("a");
    using folder = new Folder(), radio = mortalStation();
    const tale = folder.wav(tone(BOOK_HZ, 60 * RATE, { level: 0.4 }), {}, "books/tale.wav");
    const flags = ["--resume", "--allow-url", "--allow-dir", folder.at("books")];
    const env = { AMBIENT_WAVS_PATH: tonalRain(folder) };
    await using running = new AsyncDisposableStack();
    const serve = async () => running.use(await Served.start(folder, flags, env));
    let served = await serve();
    const ctl = async (...words) => {
      const { code, stdout, stderr } = await sonal(["ctl", ...words, "--url", served.url]);
      assert.equal(code, 0, stderr);
      return stdout + stderr;
    };
    const levels = async () => {
      const samples = await pulse.a.next(0.1);
      return [RAIN_HZ, BOOK_HZ, STATION_HZ].map((hertz) => levelAt(samples, hertz));
    };
    const hears = (...wanted) =>
      until(
        async () => (await levels()).every((level, i) => Math.abs(level - wanted[i]) < 0.03),
        `the levels ${wanted}`,
      );

    await ctl("add", "heavy-rain=0.5");
    assert.match(
      await ctl("play", tale, "--volume", "0.5"),
      /^Playing "tale\.wav", 0:00 of 1:00\./,
    );
    await hears(0.2, 0.2, 0);
    await served.stop();
    served = await serve();
    await hears(0.2, 0.2, 0);

    assert.match(await ctl("timer", "6"), /^The timer ends in 6 seconds, at \d\d:\d\d\./);
    const [rain, voice] = await until(async () => {
      const now = await levels();
      return now[0] < 0.12 && now;
    });
    above(rain, 0.01);
    near(voice, rain, 0.02, "the book in the fade");
    await until(async () => !(await served.api("state")).timer);
    assert.equal(peak((await pulse.a.next(0.6)).subarray(-RATE / 2)), 0);

    await ctl("volume", "0");
    await ctl("station", "add", radio.url(), "Dawn FM");
    const time = new Date(Date.now() + 2000).toTimeString().slice(0, 8);
    await served.api("schedules", {
      time,
      media: "Dawn FM",
      sound: "heavy-rain",
      volume: 1,
      fadeMs: 1000,
    });
    await hears(0, 0, 0.4);
    radio.isDead = true;
    await hears(0, 0, 0);
    const silentFrom = pulse.a.frames;
    await hears(0.32, 0, 0);
    below((pulse.a.frames - silentFrom) / RATE, 10, "the seconds until the rain takes over");

    assert.match(await ctl("snooze", "5s"), /^The alarm rings again in \d seconds, at /);
    await hears(0, 0, 0);
    const log = served.log;
    await served.stop("SIGKILL");
    radio.isDead = false;
    served = await serve();
    await hears(0, 0, 0.4);
    assert.match(await ctl("dismiss"), /^The alarm is stopped\./);
    await hears(0, 0, 0);
    for (const line of [/timer has ended/, /alarm rings/, /cannot play/, /snoozed for 5 seconds/]) {
      assert.match(log.join("\n"), line);
    }
  },
);
