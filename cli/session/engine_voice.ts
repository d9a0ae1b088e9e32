import { SonicEngineError } from "../../src/api/error.ts";
import type { EngineEvents } from "../../src/api/events.ts";
import type { EndReason } from "../../src/api/playback.ts";
import type { SonicEngine } from "../../src/engine/sonic_engine.ts";
import type { Speech, SpeechSettings } from "./voice.ts";

const FOLLOW_MS = 100;
const STOP_FADE_MS = 60;

export function startSpeech(
  engine: SonicEngine,
  words: Speech["words"],
  { volume, ...settings }: SpeechSettings,
  signal?: AbortSignal,
): Promise<string> {
  const content = typeof words === "string" ? { text: words } : { stream: words };
  return engine.play(
    { kind: "synthesis", ...settings, ...content },
    { initial_volume: volume },
    signal,
  );
}

/** Waits for the end of a playback, and throws the error that ended it, if one did. */
export async function endOf(engine: SonicEngine, id: string): Promise<EndReason> {
  const reason = await engine.ended(id), { error } = await engine.get_playback_state(id);
  if (error) throw new SonicEngineError(error);
  return reason;
}

/** Speaks on an engine that may have other users, and tells the listener only of this speech. */
export async function speakOn(
  engine: SonicEngine,
  { words, settings, listener, signal }: Speech,
): Promise<EndReason> {
  using during = new DisposableStack();
  // A playback's first events may come before its id is known.
  const sentences: EngineEvents["synthesis_sentence"][] = [];
  const warnings: EngineEvents["warning"][] = [];
  during.defer(engine.on("download_progress", listener.download));
  during.defer(engine.on("synthesis_sentence", (sentence) => void sentences.push(sentence)));
  during.defer(engine.on("warning", (warning) => void warnings.push(warning)));
  const id = await startSpeech(engine, words, settings, signal);
  const isOwn = ({ playback_id }: { playback_id: string | null }): boolean => playback_id === id;

  async function follow(): Promise<void> {
    const { position_ms, waiting_for } = await engine.get_playback_state(id);
    for (const { message } of warnings.splice(0).filter(isOwn)) listener.warn(message);
    const own = sentences.splice(0).filter(isOwn), hasBegun = position_ms > 0 || !waiting_for;
    const due = own.filter(({ start_ms }) => hasBegun && start_ms <= position_ms);
    sentences.push(...own.slice(due.length));
    for (const { text, offset } of due) listener.heard({ text, offset });
  }

  const timer = setInterval(() => follow().catch(() => {}), FOLLOW_MS);
  during.defer(() => clearInterval(timer));
  const stop = (): void => void engine.stop(id, STOP_FADE_MS).catch(() => {});
  signal.addEventListener("abort", stop);
  during.defer(() => signal.removeEventListener("abort", stop));
  if (signal.aborted) stop();
  return await endOf(engine, id).finally(follow);
}
