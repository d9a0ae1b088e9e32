import { failure, toEngineError } from "../../api/error.ts";
import { Places } from "../../queue/places.ts";
import type { Queue } from "../../queue/queue.ts";
import { MixerError } from "../error.ts";
import type { Member, Members } from "../members.ts";
import type { StationStore } from "../stations/station_store.ts";
import type { MediaSettings } from "../types.ts";
import { locateMedia } from "./locate_media.ts";
import { Media, type MediaListener, type MediaRequest } from "./media.ts";

/** The old media fades out over this time once the new one has begun. */
const CHANGE_MS = 400;

/** An opening that goes on beside the mixer's other work, since a station may take long to answer. */
export interface Opening {
  /** Resolves with true when the media has begun, and with false if it was called off. */
  begun: Promise<boolean>;
}

/** Holds a mix's media. The old one plays on until the next has begun, and if that fails. */
export class MediaDeck {
  #playing: Media | null = null;
  #opening: Media | null = null;
  #places: Places | undefined;

  constructor(
    readonly members: Members,
    readonly stations: StationStore,
    readonly dataFolder: () => string,
    readonly listener: MediaListener,
  ) {}

  /** The media that is playing, or else the one that is opening. */
  get current(): Media | null {
    return this.#playing ?? this.#opening;
  }

  async open(request: MediaRequest): Promise<Opening> {
    const media = new Media(this.members, request, this.listener), overtaken = this.#opening;
    const paused = this.members.paused ? this.members.all : [];
    await media.join();
    this.#opening = media;
    await overtaken?.close();
    const begun = this.#begin(media, paused);
    // The caller may still be on its way to awaiting this.
    begun.catch(() => {});
    return { begun };
  }

  async adjust({ volume, speed, shuffle }: MediaSettings): Promise<void> {
    const media = this.#require();
    if (speed !== undefined && speed !== 1 && media.queue?.current?.state.live) {
      throw failure("invalid_params", "A live station can play only at speed 1.");
    }
    if (volume !== undefined) await this.members.setVolume(media.member, volume);
    if (speed !== undefined) await media.setSpeed(speed);
    if (shuffle !== undefined) await media.queue?.setShuffle(shuffle);
    this.listener.changed();
  }

  /** Moves within the media, and then reads where that has led. */
  async move(action: (queue: Queue) => Promise<void>): Promise<void> {
    const media = this.#require();
    if (!media.queue) throw new MixerError("conflict", "The media has not begun yet.");
    await action(media.queue);
    await media.queue.chaptersRead();
    await media.read(true);
  }

  async stop(fadeMs = CHANGE_MS): Promise<void> {
    const both = [this.#playing, this.#opening];
    this.#playing = this.#opening = null;
    await Promise.all(both.map((media) => media?.close(fadeMs)));
  }

  #require(): Media {
    if (this.current) return this.current;
    throw new MixerError("conflict", "No station, file or playlist is playing.");
  }

  async #begin(media: Media, paused: Member[]): Promise<boolean> {
    const { source, access } = media.request;
    try {
      const located = await locateMedia(source, this.stations, access);
      // A recording that is begun again goes on from where it is now.
      await this.#playing?.queue?.savePlace();
      await media.open(located, this.#places ??= new Places(this.dataFolder()));
    } catch (error) {
      if (media.closed) return false;
      await this.#drop(media);
      throw error;
    }
    if (media.closed) return false;
    const old = this.#playing;
    [this.#playing, this.#opening] = [media, null];
    media.queue!.done.catch((error) => this.listener.failed(toEngineError(error).sonic))
      .then(() => this.#drop(media));
    await old?.close(CHANGE_MS);
    // Whoever starts something wants to hear the mix, unless it was paused again meanwhile.
    const still = paused.filter((member) => this.members.all.includes(member));
    if (!media.member.paused) await this.members.setPaused(still, false);
    this.listener.changed();
    return true;
  }

  async #drop(media: Media): Promise<void> {
    if (media.closed) return;
    if (this.#playing === media) this.#playing = null;
    if (this.#opening === media) this.#opening = null;
    await media.close();
    this.listener.changed();
  }
}
