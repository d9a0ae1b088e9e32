import type { Context } from "../../server/actions/context.ts";
import { actionRoutes } from "../../server/http/action_routes.ts";
import type { ToolAnswer, ToolCall } from "../../server/mcp/toolbox.ts";
import type { EndReason } from "../../src/api/playback.ts";
import { STREAM_ONLY } from "../../src/devices/device_list.ts";
import type { Access } from "../../src/queue/access.ts";
import { speakOn } from "./engine_voice.ts";
import type { SpeechListener, SpeechSettings } from "./voice.ts";
import { type GuestApi, type HostApi, PROTOCOL } from "./protocol.ts";
import { SocketChannel } from "./socket_channel.ts";

const LEAVING_FADE_MS = 300;
/** These tools start a playback, and answer with its id. */
const STARTS_PLAYBACK = ["say", "play", "replace_playback"];
/** These tools may start layers or media, and answer with the mix. */
const STARTS_MIX = ["set_layer", "load_preset", "play_media"];

/** One guest, from the server's side. The sounds that it has started end when it leaves. */
export class Visit {
  readonly channel: SocketChannel<GuestApi>;
  readonly #left = new AbortController();
  readonly #calls = new Map<number, AbortController>();
  readonly #playbacks = new Set<string>();
  /** The source of the media that the guest has started. */
  #media: string | undefined;

  /** `context` is that of the server's callers over the network. */
  constructor(connection: Deno.Conn, readonly context: Context) {
    const api: HostApi = {
      hello: (protocol) => protocol === PROTOCOL,
      request: (method, path, body) => this.#request(method, path, body),
      say: (id, text, settings) =>
        this.#during(id, (signal) => this.#say(id, text, settings, signal)),
      callTool: (id, call, access) =>
        this.#during(id, (signal) => this.#callTool(id, call, access, signal)),
      cancel: (id) => this.#calls.get(id)?.abort(),
    };
    this.channel = new SocketChannel(connection, api);
    const forget = context.mixer.engine.on(
      "playback_ended",
      ({ playback_id }) => void this.#playbacks.delete(playback_id),
    );
    this.channel.closed.then(() => (forget(), this.#left.abort(), this.#endSounds()));
  }

  async #during<Result>(
    id: number,
    job: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    const cancelled = new AbortController();
    this.#calls.set(id, cancelled);
    return await job(AbortSignal.any([cancelled.signal, this.#left.signal]))
      .finally(() => this.#calls.delete(id));
  }

  /** The guest is the user, and so may play whatever the user could. */
  async #request(method: string, path: string, body: object | null): Promise<[number, unknown]> {
    const { context } = this, access = { allowUrl: true }, { signal } = this.#left;
    const routes = actionRoutes({ ...context, access, alarmAccess: context.access, signal });
    const response = await routes.request(path, { method, body: body && JSON.stringify(body) });
    return [response.status, await response.json()];
  }

  async #say(
    id: number,
    text: string | null,
    settings: SpeechSettings,
    signal: AbortSignal,
  ): Promise<EndReason> {
    const { channel, context: { mixer } } = this;
    const teller = (what: keyof SpeechListener) => (news: unknown): void =>
      channel.notify("tell", id, what, news);
    const listener = { heard: teller("heard"), warn: teller("warn"), download: teller("download") };
    async function* pulled(): AsyncGenerator<string> {
      for (let part; (part = await channel.call("pull", id)) !== null;) yield part;
    }
    this.#reasonForSilence().then((reason) => reason && listener.warn(reason), () => {});
    return await speakOn(mixer.engine, { words: text ?? pulled(), settings, listener, signal });
  }

  async #reasonForSilence(): Promise<string | null> {
    const { mixer } = this.context, remedy = "To speak without it, add --alone.";
    if (mixer.state.masterVolume === 0) return `The running server's volume is 0. ${remedy}`;
    const [first] = await mixer.engine.get_devices();
    return first?.device_id === STREAM_ONLY.device_id && mixer.state.deviceId === "default"
      ? `The running server has no speakers, so this goes only to its stream. ${remedy}`
      : null;
  }

  async #callTool(
    id: number,
    call: ToolCall,
    access: Access,
    signal: AbortSignal,
  ): Promise<ToolAnswer> {
    const { Toolbox } = await import("../../server/mcp/toolbox.ts");
    const { mixer } = this.context, before = mixer.state;
    const report = (message: string): void => this.channel.notify("tell", id, "report", message);
    const answer = await new Toolbox({ mixer, access, alarmAccess: this.context.access })
      .call(call, { signal, report });
    const { playback_id, reason } = Object(answer.structuredContent),
      { layers, media } = mixer.state;
    if (STARTS_PLAYBACK.includes(call.name) && playback_id && !reason) {
      this.#playbacks.add(playback_id);
    }
    if (STARTS_MIX.includes(call.name)) {
      const old = before.layers.map(({ playbackId }) => playbackId);
      for (const { playbackId } of layers) {
        if (!old.includes(playbackId)) this.#playbacks.add(playbackId);
      }
      if (media?.source !== before.media?.source) this.#media = media?.source;
    }
    // The guest may have left while the sound was starting.
    if (this.#left.signal.aborted) await this.#endSounds();
    return answer;
  }

  async #endSounds(): Promise<void> {
    const { mixer } = this.context,
      hasMedia = this.#media && mixer.state.media?.source === this.#media;
    // The newest is stopped first, so that none that waits its turn starts on the way.
    await Promise.allSettled([
      ...[...this.#playbacks].reverse().map((id) => mixer.engine.stop(id, LEAVING_FADE_MS)),
      hasMedia && mixer.stopMedia(),
    ]);
  }
}
