import type { Mixer } from "../../src/ambient/mixer.ts";
import type { Controlled, NowPlaying } from "./controlled.ts";

const STOP_FADE_MS = 200;

/** A mixer, as the desktop controls it. Its media is the track, and with none, its layers are. */
export class ControlledMixer implements Controlled {
  constructor(readonly mixer: Mixer, readonly hasNoOtherControls: boolean) {}

  async read(): Promise<NowPlaying> {
    const { sounds } = await this.mixer.catalog.list().catch(() => ({ sounds: [] }));
    const { layers, media, others, paused, masterVolume } = this.mixer.state;
    const names = [
      ...layers.map(({ soundId }) => sounds.find(({ id }) => id === soundId)?.name ?? soundId),
      ...others.map(({ title }) => title),
    ].join(", ");
    const canSeek = media !== null && media.durationMs !== null;
    const hasSteps = media !== null && (media.count > 1 || media.chapters.length > 0);
    const track = media
      ? {
        key: `${media.source} ${media.index} ${media.title}`,
        title: media.title,
        artist: media.title === media.name ? names : media.name,
        durationMs: media.durationMs,
      }
      : names
      ? { key: names, title: names, durationMs: null }
      : null;
    return {
      status: !track ? "Stopped" : paused ? "Paused" : "Playing",
      track,
      positionMs: media?.positionMs ?? 0,
      volume: masterVolume,
      speed: canSeek ? media.speed : null,
      canPlay: track !== null,
      canSeek,
      canGoNext: hasSteps,
      canGoPrevious: hasSteps || canSeek,
    };
  }

  watch(listener: () => void): () => void {
    return this.mixer.onChange(listener);
  }

  play(): Promise<unknown> {
    return this.mixer.resume();
  }

  pause(): Promise<void> {
    return this.mixer.pause();
  }

  /** A stop would lose a mix that was built at the terminal, so there it only pauses. */
  stop(): Promise<unknown> {
    return this.hasNoOtherControls ? this.mixer.stopAll(STOP_FADE_MS) : this.mixer.pause();
  }

  next(): Promise<void> {
    return this.mixer.next();
  }

  previous(): Promise<void> {
    return this.mixer.previous();
  }

  seek(positionMs: number): Promise<void> {
    return this.mixer.seek(positionMs);
  }

  setVolume(volume: number): Promise<void> {
    return this.mixer.setMasterVolume(volume);
  }

  setSpeed(speed: number): Promise<void> {
    return this.mixer.adjustMedia({ speed });
  }
}
