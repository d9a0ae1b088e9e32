import type { SoundInfo } from "../../api/sources.ts";
import type { Preset } from "../types.ts";

/** Maps the words that people search for to the sounds and categories that they mean. */
const MEANINGS: Record<string, string> = {
  "sea seaside beach waves surf tide shore coast water": "Ocean waves boat",
  "storm stormy thunder lightning": "thunderstorm distant-thunder heavy-rain storm",
  "storm gale blizzard": "cold-wind mountain-wind",
  "sleep sleeping bed bedtime insomnia nap":
    "brown-noise dark-brown pink-noise light-rain rain-on-roof rain-on-tent ocean distant-shore deep-ocean still-night floor-fan cat-purr heartbeat train",
  "focus work study concentrate reading":
    "brown-noise pink-noise heavy-rain rain-on-window brook warm-drone keyboard coffee-shop",
  "calm relax relaxation soothing peaceful quiet meditation meditate yoga zen":
    "singing-bowl bell wind-chimes brook bay deep-pad airy-pad warm-drone warm-breeze",
  "baby infant womb newborn": "white-noise pink-noise heartbeat dark-brown",
  "tinnitus masking hiss": "Noise waterfall",
  "forest woods trees nature outdoors":
    "rain-in-forest forest-stream birds owl campfire warm-breeze brook",
  "creek stream": "brook river forest-stream",
  "lake pond harbour harbor": "bay frogs boat",
  "crickets insects cicadas evening": "Night",
  "night": "owl frogs",
  "morning dawn spring birdsong garden": "birds warm-breeze",
  "winter snow": "cold-wind fireplace",
  "cosy cozy cabin": "fireplace rain-on-roof rain-on-window cat-purr",
  "camping": "campfire rain-on-tent night-field",
  "crackling flames logs hearth": "Fire",
  "weather shower downpour water": "Rain",
  "breeze air weather": "Wind",
  "city traffic cars road street urban": "highway city",
  "plane aeroplane flight jet cabin": "airplane",
  "railway": "train",
  "office typing computer": "keyboard air-conditioner desk-fan",
  "cafe bar restaurant people chatter crowd": "coffee-shop",
  "kitten pet purring": "cat-purr",
  "ticking": "clock",
  "hum machine": "air-conditioner desk-fan floor-fan deep-drone",
  "music ambient synth space": "Drone organ shimmer",
  "gong tibetan temple church": "singing-bowl bell",
  "headphones brainwave": "Binaural",
};

/** People add these words to a search, and they say nothing about the sound. */
const FILLERS = new Set(
  "a an the of on in at for to by my some sound sounds ambience mix mixes".split(" "),
);

const wordsIn = (text: string): string[] =>
  text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[\p{L}\p{N}\p{So}]+/gu) ?? [];

/** Drops an English ending, so that "rainy", "raining" and "rains" all become "rain". */
const stemOf = (word: string): string => word.replace(/(?<=...)(ing|ed|es|e|s|y)$/, "");

function meaningsOf({ id, category }: SoundInfo): string[] {
  const names = [id.replace(/^\w+:/, ""), category];
  return Object.entries(MEANINGS).flatMap(([words, meant]) =>
    meant.split(" ").some((name) => names.includes(name)) ? words.split(" ") : []
  );
}

function isMatch(wanted: string, word: string): boolean {
  // Some scripts put no spaces between words, so there a match may begin anywhere.
  if (!/^[a-z\d]/.test(wanted)) return word.includes(wanted);
  return word.startsWith(wanted) || stemOf(word) === stemOf(wanted);
}

/** Splits a query such as "rain and thunder" into the things that it asks for, each as its words. */
function wishesIn(query: string): string[][] {
  return query.split(/[,&+]|\s(?:and|with|or)(?=\s|$)/i).map(wordsIn).map((words) => {
    const telling = words.filter((word) => !FILLERS.has(word));
    return telling.length > 0 ? telling : words;
  }).filter((words) => words.length > 0);
}

const grants = (wish: string[], words: string[]): boolean =>
  wish.every((wanted) => words.some((word) => isMatch(wanted, word)));

/**
 * The sounds that match every word, by name, by category or by what they are for. A query that
 * lists several things finds the sounds for each.
 */
export function search(sounds: SoundInfo[], query: string): SoundInfo[] {
  const wishes = wishesIn(query);
  return sounds.filter((sound) => {
    const words = [...wordsIn(`${sound.name} ${sound.category}`), ...meaningsOf(sound)];
    return wishes.some((wish) => grants(wish, words));
  });
}

/** The mixes whose name matches, and then those of which at least half the sounds were `found`. */
export function searchMixes(mixes: Preset[], found: SoundInfo[], query: string): Preset[] {
  const wishes = wishesIn(query), ids = new Set(found.map(({ id }) => id));
  const named = mixes.filter(({ name }) => wishes.some((wish) => grants(wish, wordsIn(name))));
  const alike = mixes.filter(({ layers }) =>
    layers.length > 0 &&
    2 * layers.filter(({ soundId }) => ids.has(soundId)).length >= layers.length
  );
  return [...new Set([...named, ...alike])];
}
