import { failure } from "../../api/error.ts";
import { LIMITS } from "../../api/limits.ts";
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

/** A blend has the language of its first voice. */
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

/**
 * Returns the voices of a blend such as `af_heart(2)+af_bella`, each with its share of the whole.
 * Throws if there is no such voice.
 */
export function sharesOf(voice: string): [id: string, share: number][] {
  const parts = voice.split("+", LIMITS.blended_voices + 1);
  if (parts.length > LIMITS.blended_voices) {
    const limit = `${LIMITS.blended_voices} voices`;
    throw failure("synthesis_validation_failed", `A blend can have ${limit} at most.`);
  }
  const weights = parts.map((part): [string, number] => {
    const [, id = part, weight = "1"] = /^(.*)\((.*)\)$/s.exec(part.trim()) ?? [];
    checkId(id.trim());
    if (/^[\d.]{1,9}$/.test(weight) && Number(weight) > 0) return [id.trim(), Number(weight)];
    const problem = `The weight in ${quote(part)} must be a number above 0.`;
    throw failure("synthesis_validation_failed", problem);
  });
  const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
  return weights.map(([id, weight]) => [id, weight / total]);
}

/** Returns the voice or the blend to use, in its plainest form. Throws if there is none such. */
export function checkVoice(voice: string = DEFAULT_VOICE): string {
  const shares = sharesOf(voice);
  return shares.length === 1 ? shares[0]![0] : voice.replace(/\s/g, "");
}

function checkId(voice: string): void {
  if (VOICE_IDS.includes(voice)) return;
  throw failure(
    "synthesis_voice_not_found",
    `There is no voice ${quote(voice)}.${
      didYouMean(nearest(voice, VOICE_IDS)) || " List them with: sonal voices"
    }`,
  );
}
