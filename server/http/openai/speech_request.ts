import { messageOf } from "../../../src/api/error.ts";
import { LIMITS } from "../../../src/api/limits.ts";
import { between, oneOf, type Rule, violation } from "../../../src/backends/options.ts";
import { checkText } from "../../../src/sources/speech/text/splitter.ts";
import { checkVoice } from "../../../src/sources/speech/voices.ts";
import { FORMATS } from "./formats.ts";

/** OpenAI's voices, each as the one of Kokoro's that has its name or is most like it. */
export const OPENAI_VOICES: Record<string, string> = {
  alloy: "af_alloy",
  ash: "am_adam",
  ballad: "bm_george",
  cedar: "am_michael",
  coral: "af_bella",
  echo: "am_echo",
  fable: "bm_fable",
  marin: "af_heart",
  nova: "af_nova",
  onyx: "am_onyx",
  sage: "af_sarah",
  shimmer: "af_sky",
  verse: "am_puck",
};

/** A refusal of one field of a request. */
export class BadField extends Error {
  constructor(readonly param: string, message: string) {
    super(message);
  }
}

export interface SpeechRequest {
  input: string;
  voice: string;
  speed: number;
  format: keyof typeof FORMATS;
  asEvents: boolean;
}

const TEXT: Rule = ["a string", (value) => typeof value === "string"];

/** Checks a request. `model`, `instructions` and any unknown field are ignored. */
export function speechRequest(fields: Record<string, unknown>): SpeechRequest {
  function field<Value>(
    name: string,
    rule: Rule,
    value: unknown,
    check = (_: Value): void => {},
  ): Value {
    const problem = violation(name, rule, value);
    if (problem) throw new BadField(name, problem);
    try {
      check(value as Value);
    } catch (error) {
      throw new BadField(name, messageOf(error));
    }
    return value as Value;
  }
  const { input, voice, speed, response_format, stream_format } = fields;
  const ours = (names: string): string =>
    names.replace(
      /\w+/g,
      (name) => Object.hasOwn(OPENAI_VOICES, name) ? OPENAI_VOICES[name]! : name,
    );
  const named = Object(voice).id ?? voice ?? "af_heart";
  return {
    input: field<string>(
      "input",
      TEXT,
      input,
      (text) => checkText(text, LIMITS.synthesize_characters),
    ),
    voice: checkVoice(
      ours(field<string>("voice", TEXT, named, (names) => checkVoice(ours(names)))),
    ),
    speed: field("speed", between(0.25, 4), speed ?? 1),
    format: field("response_format", oneOf(...Object.keys(FORMATS)), response_format ?? "mp3"),
    asEvents: field("stream_format", oneOf("audio", "sse"), stream_format ?? "audio") === "sse",
  };
}
