import type { Call } from "../../server/mcp/tool.ts";
import type { ToolAnswer, ToolCall } from "../../server/mcp/toolbox.ts";
import { SPEECH_BUS } from "../../src/api/initial_state.ts";
import type { Mixer } from "../../src/ambient/mixer.ts";
import type { Access } from "../../src/queue/access.ts";
import { Guest } from "./guest.ts";
import { Disconnected } from "./socket_channel.ts";
import { takeTurn } from "./speech_turn.ts";

const WAITING_REPORT_MS = 1000;

function speaksNow({ name, args }: ToolCall): boolean {
  return name === "say" ? !args.in_minutes : Object(args.source).kind === "synthesis";
}

/** Sends an assistant's calls to the user's running server, and with none, to its own mixer. */
export class ToolRelay implements Disposable {
  #guest: Promise<Guest | null> = Promise.resolve(null);
  #hasWorkedAlone = false;
  #turn: Promise<Disposable> | null = null;
  /** How many calls are starting speech, and so need the turn though nothing plays yet. */
  #starting = 0;

  constructor(readonly mixer: Mixer, readonly access: Access, readonly joins: boolean) {
    mixer.engine.on("playback_ended", () => void this.#endTurnIfSilent());
  }

  readonly relay = async (
    call: ToolCall,
    context: Call,
    runAlone: () => Promise<ToolAnswer>,
  ): Promise<ToolAnswer> => {
    const joining = this.#guest = this.#guest.then((guest) => guest ?? this.#join());
    const guest = await joining;
    try {
      if (guest) return await guest.callTool(call, { ...this.access, cwd: Deno.cwd() }, context);
    } catch (error) {
      if (!(error instanceof Disconnected)) throw error;
      this.#guest = this.#guest.then((current) => current === guest ? null : current);
      return await this.relay(call, context, runAlone);
    }
    this.#hasWorkedAlone = true;
    return speaksNow(call) ? await this.#inTurn(context, runAlone) : await runAlone();
  };

  [Symbol.dispose](): void {
    void this.#guest.then((guest) => guest?.[Symbol.dispose]());
  }

  /** While it has sounds of its own, it stays alone, or the assistant could no longer reach them. */
  async #join(): Promise<Guest | null> {
    if (!this.joins || this.#starting > 0) return null;
    const { engine, state: { announcements, media } } = this.mixer;
    const playing = this.#hasWorkedAlone ? await engine.list_playbacks().catch(() => []) : [];
    return playing.length + announcements.length > 0 || media ? null : await Guest.join();
  }

  async #inTurn({ signal, report }: Call, run: () => Promise<ToolAnswer>): Promise<ToolAnswer> {
    this.#starting++;
    const timer = setInterval(report, WAITING_REPORT_MS, "Waiting for earlier speech");
    try {
      const preload = (): void => void this.mixer.engine.preload_model().catch(() => {});
      await (this.#turn ??= takeTurn(signal, preload)).catch(() => this.#turn = null);
      clearInterval(timer);
      signal.throwIfAborted();
      return await run();
    } finally {
      this.#starting--;
      void this.#endTurnIfSilent();
    }
  }

  async #endTurnIfSilent(): Promise<void> {
    if (!this.#turn) return;
    const playbacks = await this.mixer.engine.list_playbacks().catch(() => []);
    const isSpeaking = playbacks.some(({ bus, waiting_for }) =>
      bus === SPEECH_BUS && waiting_for !== "delay"
    );
    if (isSpeaking || this.#starting > 0) return;
    const turn = this.#turn;
    this.#turn = null;
    (await turn)?.[Symbol.dispose]();
  }
}
