import { OfflineBackend } from "../../../src/backends/offline_backend.ts";
import { SonicEngine } from "../../../src/engine/sonic_engine.ts";
import { SAMPLE_RATE } from "../../../src/sources/speech/model/samples.ts";
import { withPlainSpaces } from "../../../src/sources/speech/text/plain_spaces.ts";
import { Sentences } from "../../../src/sources/speech/text/sentences.ts";
import { languageOf } from "../../../src/sources/speech/voices.ts";

/** Sentences are made together up to this many characters, since each run of the model has a cost. */
const MAX_PASSAGE = 200;
/** The model speaks well between these speeds. Beyond them, its sound is stretched. */
const MIN_SPEED = 0.5, MAX_SPEED = 2;

/** Cuts a text between its sentences. The first passage is one sentence, so that it comes soon. */
function* passagesOf(written: string, voice: string): Generator<string> {
  const text = withPlainSpaces(written), sentences = new Sentences({ language: languageOf(voice) });
  sentences.push(text);
  let from = 0, count = 0;
  for (let next; (next = sentences.next(true));) {
    const offset = next.starts[0]?.offset;
    if (offset === undefined || count++ === 0) continue;
    if (from > 0 && offset + next.text.length - from <= MAX_PASSAGE) continue;
    yield text.slice(from, offset);
    from = offset;
  }
  yield text.slice(from);
}

async function stretched(data: Float32Array, speed: number): Promise<Float32Array> {
  const backend = new OfflineBackend({ sample_rate: SAMPLE_RATE });
  await using engine = new SonicEngine(backend);
  await engine.play({ kind: "samples", data, sample_rate: SAMPLE_RATE, channels: 1 }, { speed });
  const stereo = await backend.render_until_quiet(Math.ceil(data.length / speed) + SAMPLE_RATE);
  return stereo.filter((_, i) => i % 2 === 0);
}

/**
 * Makes speech with an engine's model, and plays none of it. Each passage is made only when the one
 * before has been taken, so the work stops with its reader.
 */
export async function* synthesise(
  engine: SonicEngine,
  text: string,
  voice: string,
  speed: number,
  signal: AbortSignal,
): AsyncGenerator<Float32Array> {
  const spoken = Math.max(MIN_SPEED, Math.min(MAX_SPEED, speed));
  for (const passage of passagesOf(text, voice)) {
    using sound = await engine.load(
      { kind: "synthesis", text: passage, voice, speed: spoken },
      signal,
    );
    const samples = await sound.samples();
    yield spoken === speed ? samples : await stretched(samples, speed / spoken);
  }
}
