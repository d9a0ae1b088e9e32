// How long the model takes over a text, and what follows from that for pieces that must come in time.

/** The characters in a second of speech, at speed 1. */
export const CHARACTERS_PER_SECOND = 18;
/** The model makes this much silence around each piece, which costs as much work as speech does. */
export const SILENCE_SECONDS = 0.75;
/** The seconds of work for a second of sound on a quiet two-core machine. */
export const USUAL_WORK = 0.52;
/** Above this work for each second, pieces could never grow, so none is cut within a sentence. */
const HOPELESS_WORK = 0.9;
/** Sound in hand beyond this is spent only by half, so that it covers a load that comes suddenly. */
const CAREFREE_SECONDS = 2;
/** A wait this short passes for a breath, and is better than a later start. */
const UNNOTICED_SECONDS = 0.5;
/** The work of later pieces is taken to be this much more than was measured. */
const CAUTION = 1.15;
const MAX_HEAD_START_SECONDS = 20;

/** How an utterance stands when its next piece is cut. */
export interface Pace {
  /** The sound that has been made, and not yet heard. */
  secondsInHand: number;
  /** The seconds of work that a second of sound takes. */
  work: number;
  speed: number;
}

export const isHopeless = ({ work }: Pace): boolean => work > HOPELESS_WORK;

/** The most characters that can be made before the sound in hand runs out. */
export function affordableCharacters({ secondsInHand, work, speed }: Pace): number {
  const budget = Math.min(secondsInHand, (secondsInHand + CAREFREE_SECONDS) / 2);
  // A machine that is quick just now may not stay so, and gains little from longer pieces.
  return (budget / Math.max(work, USUAL_WORK) - SILENCE_SECONDS) * CHARACTERS_PER_SECOND * speed;
}

/** The sound to gather before beginning, so that sentences of these lengths follow with no wait. */
export function headStartSeconds(pace: Pace, lengths: readonly number[]): number {
  const { work, speed } = pace;
  let needed = 0, owed = 0;
  for (const length of lengths) {
    const seconds = length / CHARACTERS_PER_SECOND / speed;
    owed += CAUTION * work * (seconds + SILENCE_SECONDS);
    needed = Math.max(needed, owed);
    owed -= seconds;
  }
  // With this budget, each piece that it pays for is longer than the one before.
  const budget = isHopeless(pace) ? Infinity : SILENCE_SECONDS / (1 / work - 1.05);
  const selfSustaining = Math.max(budget, 2 * budget - CAREFREE_SECONDS) - UNNOTICED_SECONDS;
  return Math.min(needed, selfSustaining, MAX_HEAD_START_SECONDS);
}
