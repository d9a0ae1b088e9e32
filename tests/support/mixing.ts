import { Catalog, Mixer, PresetStore } from "../../src/ambient/mod.ts";
import { until } from "./assert.ts";
import { fitTone, left, RATE, tone } from "./signals.ts";
import { Studio } from "./studio.ts";

/** The pitch of the tone that stands in for the sound "heavy-rain", so that it can be measured. */
export const RAIN_HZ = 300;

/** The level of one pitch in the left channel. */
export const levelAt = (samples, hertz) => fitTone(left(samples), hertz).level;

/** Makes "heavy-rain" a tone at 0.4, in the folder that `wavs` names. */
export function tonalRain(folder) {
  const rate = 8000, samples = tone(RAIN_HZ, 60 * rate, { level: 0.4, rate });
  folder.wav(samples, { rate }, "wavs/heavy-rain.wav");
  return folder.at("wavs");
}

/** An offline studio with a mixer, under a wall clock that can jump. */
export class MixingStudio extends Studio {
  log = [];
  #now = Date.now;
  #ahead = 0;
  #watch = new AbortController();

  constructor(options = {}) {
    super();
    Date.now = () => this.#now() + this.#ahead;
    const { folder } = this;
    this.mixer = new Mixer(this.engine, {
      catalog: new Catalog({
        overridesFolder: tonalRain(folder),
        customFolder: folder.at("custom"),
      }),
      presets: new PresetStore(folder.at("data")),
      onLog: (line) => this.log.push(line),
      ...options,
    });
  }

  jump(ms) {
    this.#ahead += ms;
  }

  toneFile(name, hertz, seconds) {
    return this.folder.wav(tone(hertz, seconds * RATE, { level: 0.4 }), {}, name);
  }

  /** Renders past any fade of up to `seconds`, and gives the level of each pitch after that. */
  async levels(pitches, seconds = 1) {
    await this.mixer.settled();
    await this.render(seconds);
    const samples = await this.render(0.1);
    return pitches.map((hertz) => Math.round(100 * levelAt(samples, hertz)) / 100);
  }

  /** Saves a schedule, and jumps to its time. */
  async ring(settings) {
    const time = new Date(Date.now() + 60_000).toTimeString().slice(0, 8);
    const { nextAt } = await this.mixer.schedules.add({ time, ...settings });
    this.mixer.schedules.run({ signal: this.#watch.signal });
    this.jump(Date.parse(nextAt) - Date.now());
    await until(() => this.mixer.state.alarm);
    await this.mixer.settled();
  }

  async [Symbol.asyncDispose]() {
    this.#watch.abort();
    await this.mixer[Symbol.asyncDispose]();
    Date.now = this.#now;
    await super[Symbol.asyncDispose]();
  }
}
