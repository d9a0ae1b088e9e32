import type { SoundInfo } from "../../api/sources.ts";

/** Maps the words that people search for to the sounds and categories that they mean. */
const MEANINGS: Record<string, string> = {
  "sea seaside beach waves surf tide shore coast water": "Ocean waves boat",
  "storm stormy thunder lightning": "thunderstorm distant-thunder heavy-rain storm",
  "storm gale blizzard": "cold-wind mountain-wind",
  "sleep sleeping bed bedtime insomnia nap":
    "brown-noise dark-brown pink-noise light-rain rain-on-roof rain-on-tent ocean distant-shore deep-ocean still-night floor-fan cat-purr heartbeat train",
  "focus work study concentrate reading":
    "brown-noise pink-noise heavy-rain rain-on-window brook warm-drone keyboard coffee-shop",
  "calm relax meditation meditate yoga zen":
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
  "cafe restaurant people chatter crowd": "coffee-shop",
  "kitten pet purring": "cat-purr",
  "ticking": "clock",
  "hum machine": "air-conditioner desk-fan floor-fan deep-drone",
  "music ambient synth space": "Drone organ shimmer",
  "gong tibetan temple church": "singing-bowl bell",
  "headphones brainwave": "Binaural",
};

const wordsIn = (text: string): string[] =>
  text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().split(/\s+/).filter(Boolean);

function meaningsOf({ id, category }: SoundInfo): string[] {
  const names = [id.replace(/^\w+:/, ""), category];
  return Object.entries(MEANINGS).flatMap(([words, meant]) =>
    meant.split(" ").some((name) => names.includes(name)) ? words.split(" ") : []
  );
}

/** The sounds that match every word, by name, by category or by what they are for. */
export function search(sounds: SoundInfo[], query: string): SoundInfo[] {
  const wanted = wordsIn(query).map((word) => word.replace(/(?<=...)s$/, ""));
  return sounds.filter((sound) => {
    const named = wordsIn(`${sound.name} ${sound.category}`).join(" "),
      meanings = meaningsOf(sound);
    return wanted.every((word) =>
      named.includes(word) || meanings.some((meaning) => meaning.startsWith(word))
    );
  });
}
