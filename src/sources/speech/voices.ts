import { failure } from "../../api/error.ts";
import type { VoiceInfo } from "../../api/speech.ts";
import { nearest } from "../../support/suggest.ts";
import { quote } from "../../support/text.ts";

export const DEFAULT_VOICE = "af_heart";

// kokoro-js also ships voices for other languages, but can pronounce only English.
const NAMES = {
  af: "heart alloy aoede bella jessica kore nicole nova river sarah sky",
  am: "adam echo eric fenrir liam michael onyx puck santa",
  bf: "alice emma isabella lily",
  bm: "daniel fable george lewis",
};

export function listVoices(): VoiceInfo[] {
  return Object.entries(NAMES).flatMap(([group, names]) =>
    names.split(" ").map((name): VoiceInfo => ({
      id: `${group}_${name}`,
      language: group[0] === "a" ? "en-us" : "en-gb",
      gender: group[1] === "f" ? "female" : "male",
    }))
  );
}

/** Gives the voice to use, or throws if there is no such voice. */
export function checkVoice(voice: string = DEFAULT_VOICE): string {
  const ids = listVoices().map(({ id }) => id);
  if (ids.includes(voice)) return voice;
  throw failure(
    "synthesis_voice_not_found",
    `There is no voice ${quote(voice)}. Did you mean ${quote(nearest(voice, ids))}?`,
  );
}
