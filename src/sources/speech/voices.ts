import { failure } from "../../api/error.ts";
import type { VoiceInfo } from "../../api/speech.ts";
import { didYouMean, nearest } from "../../support/suggest.ts";
import { quote } from "../../support/text.ts";
import { isEspeakMissing } from "./espeak_ng.ts";

export const DEFAULT_VOICE = "af_heart";

/**
 * The voices' names, by the prefix of their ids. The prefix's first letter is the language, and its
 * second the gender.
 */
const NAMES = {
  af: "heart alloy aoede bella jessica kore nicole nova river sarah sky",
  am: "adam echo eric fenrir liam michael onyx puck santa",
  bf: "alice emma isabella lily",
  bm: "daniel fable george lewis",
  ef: "dora",
  em: "alex santa",
  ff: "siwis",
  hf: "alpha beta",
  hm: "omega psi",
  if: "sara",
  im: "nicola",
  pf: "dora",
  pm: "alex santa",
};
const LANGUAGES: Record<string, VoiceInfo["language"]> = {
  a: "en-us",
  b: "en-gb",
  e: "es",
  f: "fr-fr",
  h: "hi",
  i: "it",
  p: "pt-br",
};

export const VOICE_IDS: string[] = Object.entries(NAMES).flatMap(([group, names]) =>
  names.split(" ").map((name) => `${group}_${name}`)
);

export const languageOf = (voice: string): VoiceInfo["language"] => LANGUAGES[voice[0]!]!;

export const isEnglish = (voice: string): boolean => languageOf(voice).startsWith("en");

export function listVoices(): VoiceInfo[] {
  const missing = isEspeakMissing();
  return VOICE_IDS.map((id) => ({
    id,
    language: languageOf(id),
    gender: id[1] === "f" ? "female" : "male",
    ...missing && !isEnglish(id) && { needs: "espeak-ng" },
  }));
}

/** Returns the voice to use, or throws if there is no such voice. */
export function checkVoice(voice: string = DEFAULT_VOICE): string {
  if (VOICE_IDS.includes(voice)) return voice;
  throw failure(
    "synthesis_voice_not_found",
    `There is no voice ${quote(voice)}.${
      didYouMean(nearest(voice, VOICE_IDS)) || " List them with: sonal voices"
    }`,
  );
}
