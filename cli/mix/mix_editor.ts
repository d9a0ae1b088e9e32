import type { Mixer } from "../../src/ambient/mixer.ts";
import { STARTERS } from "../../src/ambient/presets/starters.ts";
import { search } from "../../src/ambient/sounds/search.ts";
import type { Layer, Preset } from "../../src/ambient/types.ts";
import type { SoundInfo } from "../../src/api/sources.ts";
import { spokenLength } from "../../src/support/spoken_length.ts";
import { quote } from "../../src/support/text.ts";
import { parseTime } from "../flags/values.ts";
import { stepVolume } from "../terminal/keyed_screen.ts";
import type { Choice, Question } from "../terminal/prompt.ts";

const FADE_MS = 1000;

/** The changes that can be made to a mix at the terminal. */
export class MixEditor {
  #sounds: SoundInfo[] = [];
  #presets: Preset[] = [];
  /** The volume that each muted layer goes back to, by its playback id. */
  readonly #muted = new Map<string, number>();

  constructor(readonly mixer: Mixer, readonly say: (message: string) => void) {}

  /** Reads the sounds and the presets that can be chosen. */
  async readLists(): Promise<void> {
    this.#sounds = (await this.mixer.catalog.list()).sounds;
    this.#presets = await this.mixer.presets.list().catch(() => []);
  }

  isMuted({ playbackId, volume }: Layer): boolean {
    return volume === 0 && this.#muted.has(playbackId);
  }

  /** The layer's volume as it would be if it were not muted. */
  volumeOf(layer: Layer): number {
    return this.isMuted(layer) ? this.#muted.get(layer.playbackId)! : layer.volume;
  }

  toggleMute(layer: Layer): Promise<void> {
    if (this.isMuted(layer)) return this.#setVolume(layer, this.volumeOf(layer));
    this.#muted.set(layer.playbackId, layer.volume);
    return this.mixer.adjust(layer.playbackId, { volume: 0 });
  }

  step(layer: Layer, up: boolean): Promise<void> {
    return this.#setVolume(layer, stepVolume(this.volumeOf(layer), up));
  }

  /** The questions by the keys that ask them. */
  readonly questions: Record<string, Question> = {
    a: { label: "Add:", choices: (text) => this.#choices(text) },
    s: { label: "Save as:", answer: (name) => this.#save(name) },
    t: { label: "Timer, such as 45, 1h30m or off:", answer: (text) => this.#setTimer(text) },
  };

  #setVolume({ playbackId }: Layer, volume: number): Promise<void> {
    this.#muted.delete(playbackId);
    return this.mixer.adjust(playbackId, { volume });
  }

  /** A preset replaces the mix, so it comes first only while there is none. */
  #choices(text: string): Choice[] {
    const { mixer } = this, playing = mixer.state.layers.map(({ soundId }) => soundId);
    const isNamed = ({ name }: { name: string }): boolean =>
      name.toLowerCase().includes(text.toLowerCase());
    const found = text ? search(this.#sounds, text) : this.#sounds;
    const sounds = [...new Set([...found.filter(isNamed), ...found])]
      .filter(({ id }) => !playing.includes(id)).map(({ id, name, category }) => ({
        label: name,
        note: category,
        choose: () => mixer.add(id, { fadeMs: FADE_MS }),
      }));
    const presets = [...this.#presets, ...STARTERS].filter(isNamed).map(({ id, name }) => ({
      label: name,
      note: playing.length > 0 ? "replaces this mix" : "mix",
      choose: async () => {
        if ((await mixer.loadPreset(id)).length > 0) this.say(mixer.state.error!.message);
      },
    }));
    return playing.length > 0 || text ? [...sounds, ...presets] : [...presets, ...sounds];
  }

  async #save(name: string): Promise<void> {
    const { layers, media } = this.mixer.state;
    // A file that was named on the command line is in no catalog that a preset could find it in.
    const isFile = ({ soundId }: Layer): boolean =>
      /[./\\]/.test(soundId) && !/^binaural:/.test(soundId) &&
      !this.#sounds.some(({ id }) => id === soundId);
    const kept = layers.filter((layer) => !isFile(layer)).map((layer) => {
      const { soundId, swell, tone } = layer;
      return { soundId, volume: this.volumeOf(layer), swell, tone };
    });
    if (kept.length === 0 && !media) throw new Error("There is no sound that a preset can hold.");
    const { volume, speed, shuffle } = media ?? {};
    const beside = { media: media?.source, mediaSettings: { volume, speed, shuffle } };
    await this.mixer.presets.save(name, kept, beside);
    const files = layers.filter(isFile).map(({ soundId }) => quote(soundId)).join(", ");
    this.say(`Saved the preset ${quote(name)}${files && `, without the file ${files}`}.`);
    await this.readLists();
  }

  /** A bare number is minutes, as on the page. */
  async #setTimer(text: string): Promise<void> {
    const ms = text === "off" ? 0 : parseTime(/^[\d.]+$/.test(text) ? `${text}m` : text);
    if (ms === null) throw new Error(`${quote(text)} is not a time such as 45, 90s or 1h30m.`);
    await (ms > 0 ? this.mixer.setTimer(ms) : this.mixer.cancelTimer());
    this.say(ms > 0 ? `The timer ends in ${spokenLength(ms)}.` : "The timer is off.");
  }
}
