// The part of OpenAI's API that makes speech, and Kokoro-FastAPI's list of voices.
import { Hono } from "npm:hono@^4.13.27";
import { LIMITS } from "../../../src/api/limits.ts";
import type { SonicEngine } from "../../../src/engine/sonic_engine.ts";
import { VOICE_IDS } from "../../../src/sources/speech/voices.ts";
import { fieldsOf } from "../action_routes.ts";
import { explain, refusal } from "../refusal.ts";
import { FORMATS } from "./formats.ts";
import { BadField, type SpeechRequest, speechRequest } from "./speech_request.ts";
import { synthesise } from "./synthesis.ts";

/** Any model's name is accepted. These are listed, since clients offer only what is. */
const MODELS = ["kokoro", "tts-1", "tts-1-hd", "gpt-4o-mini-tts"];
const CODES: Record<number, string> = { 401: "invalid_api_key", 429: "rate_limit_exceeded" };

const event = (data: object): Uint8Array =>
  new TextEncoder().encode(`data: ${JSON.stringify(data)}\n\n`);
const NO_TOKENS = { input_tokens: 0, output_tokens: 0, total_tokens: 0 };

/** Gives the status and the body of an error, in OpenAI's shape. */
export function openAiError(error: unknown): ReturnType<typeof explain> {
  const isField = error instanceof BadField;
  const [status, body] = isField ? [400 as const, { error: error.message }] : explain(error, false);
  const type = status >= 500 ? "server_error" : "invalid_request_error";
  const [param, code] = [isField ? error.param : null, CODES[status] ?? null];
  return [status, { error: { message: Object(body).error, type, param, code } }];
}

/**
 * Encodes speech as it is made. It resolves once the first passage is, so that a failure to load the
 * model still has a status. `ended` is called once, however it ends.
 */
async function speechStream(
  engine: SonicEngine,
  { input, voice, speed, format, asEvents }: SpeechRequest,
  ended: () => void,
): Promise<ReadableStream<Uint8Array>> {
  const gone = new AbortController(),
    passages = synthesise(engine, input, voice, speed, gone.signal);
  gone.signal.addEventListener("abort", ended);
  let client!: ReadableStreamDefaultController<Uint8Array>, chunks = 0;
  const stream = new ReadableStream<Uint8Array>({
    start: (controller) => void (client = controller),
    // The stream asks again only after it has been given something, and an encoder may hold back.
    async pull() {
      await first;
      for (const before = chunks; chunks === before && !gone.signal.aborted;) await step();
    },
    cancel: () => gone.abort(),
  });
  function send(bytes: Uint8Array): void {
    if (gone.signal.aborted) return;
    chunks++;
    client.enqueue(
      asEvents ? event({ type: "speech.audio.delta", audio: bytes.toBase64() }) : bytes,
    );
  }
  const opening = Promise.try(FORMATS[format][1], send);
  gone.signal.addEventListener(
    "abort",
    () => opening.then((encoder) => encoder.close()).catch(() => {}),
  );

  async function step(): Promise<void> {
    try {
      const encoder = await opening, { value, done } = await passages.next();
      if (!done) return await encoder.write(value);
      await encoder.close();
      if (asEvents) client.enqueue(event({ type: "speech.audio.done", usage: NO_TOKENS }));
      client.close();
      gone.abort();
    } catch (error) {
      gone.abort();
      throw error;
    }
  }
  const first = step();
  await first;
  return stream;
}

export function openAiRoutes(engine: SonicEngine): Hono {
  const routes = new Hono();
  let running = 0;
  routes.get("/models", (c) => {
    const data = MODELS.map((id) => ({ id, object: "model", created: 0, owned_by: "sonal" }));
    return c.json({ object: "list", data });
  });
  routes.get("/audio/voices", (c) => c.json({ voices: VOICE_IDS }));
  routes.post("/audio/speech", async (c) => {
    const request = speechRequest(await fieldsOf(c));
    if (running >= LIMITS.speech_requests) {
      throw refusal(429, `${LIMITS.speech_requests} texts are being spoken, which is the limit.`);
    }
    running++;
    const type = request.asEvents ? "text/event-stream" : FORMATS[request.format][0];
    const body = await speechStream(engine, request, () => running--);
    return c.body(body, 200, { "content-type": type, "x-accel-buffering": "no" });
  });
  return routes;
}
