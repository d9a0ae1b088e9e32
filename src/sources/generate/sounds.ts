// The list of built-in sounds is kept apart from their recipes, so that listing the sounds loads no
// recipe.
import { failure } from "../../api/error.ts";
import type { SoundInfo } from "../../api/sources.ts";
import { didYouMean, nearest } from "../../support/suggest.ts";
import { quote } from "../../support/text.ts";

const IDS = {
  Rain: "heavy-rain light-rain drizzle rain-on-roof rain-in-forest thunderstorm distant-thunder " +
    "rain-on-window rain-on-tent",
  Water: "brook river waterfall forest-stream cave-drips",
  Ocean: "ocean deep-ocean bay distant-shore rocky-coast",
  Wind: "gentle-wind cold-wind mountain-wind warm-breeze",
  Fire: "fireplace campfire",
  Night: "night-field still-night summer-night",
  Noise: "white-noise pink-noise brown-noise dark-brown brown-surge static tape-hiss",
  Drone: "deep-drone warm-drone high-drone fifth-drone deep-pad airy-pad",
  Tone: "singing-bowl bell organ glass shimmer hollow-pipe",
  Mechanical: "air-conditioner desk-fan floor-fan heartbeat pulse-beat",
  Animals: "birds frogs owl cat-purr",
  Travel: "train airplane highway",
  Home: "clock wind-chimes keyboard",
};

/**
 * The id of the binaural generator. It takes frequencies, and so is not listed among the fixed
 * sounds.
 */
export const BINAURAL = "binaural";

/** Turns an id or a file's stem into a title: `a-b` becomes "A B". */
export function titleOf(stem: string): string {
  return stem.replaceAll("-", " ").replace(/(?<=^|\s)\p{Ll}/gu, (letter) => letter.toUpperCase());
}

export function builtInSounds(): SoundInfo[] {
  return Object.entries(IDS).flatMap(([category, ids]) =>
    ids.split(" ").map((id) => ({
      id,
      name: titleOf(id).replace(/ (On|In) /, (word) => word.toLowerCase()),
      category,
    }))
  );
}

export function unknownSound(id: string, suggestion: string | null): string {
  const advice = didYouMean(suggestion) || " List them with: sonal sounds";
  return `There is no sound ${quote(id)}.${advice}`;
}

export function checkSound(id: string): void {
  const known = [...builtInSounds().map(({ id }) => id), BINAURAL];
  if (!known.includes(id)) throw failure("invalid_source", unknownSound(id, nearest(id, known)));
}
