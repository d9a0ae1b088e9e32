// A title is too short for the statistics that tell the code page of a document, so each reading of
// it is scored by how much it looks like ordinary words.

/** Scores one character beyond ASCII, given those on either side of it. */
type Judge = (character: string, before: string, after: string) => number;

const isAsciiLetter = (character: string): boolean => /[a-z]/i.test(character);
const isUpper = (character: string): boolean => /\p{Lu}/u.test(character);
const PUNCTUATION = /[‘’“”«»–—…·•©®°№\u00a0¡¿\u3000-\u303f\uff01-\uff5e]/;

const western: Judge = (character, before, after) => {
  if (!/[À-ÖØ-öø-ÿŒœŠšŽž]/.test(character)) return -1;
  // Accented letters lie among plain ones, and seldom beside one another.
  return isAsciiLetter(before) || isAsciiLetter(after)
    ? 1.1
    : /[^ -~]/.test(before + after)
    ? -0.5
    : 1;
};

const alphabet = (common: string, rare: string): Judge => (character, before, after) => {
  const lower = character.toLowerCase(),
    score = common.includes(lower) ? 1.1 : rare.includes(lower) ? 0.85 : -1;
  if (isAsciiLetter(before) || isAsciiLetter(after)) return -1;
  if (!isUpper(character)) return score;
  return /\p{Ll}/u.test(before) ? -2 : score;
};
const cyrillic = alphabet("оеаинтсрвлкмдпуяыьі", "гзбчйхжшюцщэфъёїєґ");
const greek = alphabet("αεοιντσρηπκμυλςάέίόήύώ", "βγδζθξφχψωϊ");

/**
 * Scores text of two bytes to a character. Each of these code pages keeps its everyday characters
 * in one range of first bytes, which are found again by decoding that range.
 */
function ideographs(label: string, first: number, last: number, worth = 1): Judge {
  let everyday: Set<string> | undefined;
  const lowest = label === "shift_jis" || label === "big5" ? 0x40 : 0xa1;
  function pairs(): number[] {
    const bytes = [];
    for (let lead = first; lead <= last; lead++) {
      for (let trail = lowest; trail < 0xff; trail++) bytes.push(lead, trail, 0x20);
    }
    return bytes;
  }
  return (character) => {
    if (/[ぁ-ヿ]/.test(character)) return /jis|jp/.test(label) ? 1.3 : 0;
    everyday ??= new Set(new TextDecoder(label).decode(Uint8Array.from(pairs())));
    return everyday.has(character) ? worth : -0.5;
  };
}

/** Of two readings that score the same, the earlier wins. */
const CODE_PAGES: [label: string, Judge][] = [
  ["windows-1252", western],
  ["windows-1251", cyrillic],
  ["koi8-r", cyrillic],
  ["shift_jis", ideographs("shift_jis", 0x88, 0x98, 1.1)],
  ["euc-kr", ideographs("euc-kr", 0xb0, 0xc8, 1.02)],
  ["gbk", ideographs("gbk", 0xb0, 0xd7)],
  ["euc-jp", ideographs("euc-jp", 0xb0, 0xcf)],
  ["big5", ideographs("big5", 0xa4, 0xc6)],
  ["windows-1253", greek],
];

function scoreOf(text: string, judge: Judge): number {
  const scores = [...text].flatMap((character, i, all) =>
    character < "\x80"
      ? []
      : PUNCTUATION.test(character)
      ? 1.15
      : character === "\ufffd"
      ? -3
      : judge(character, all[i - 1] ?? " ", all[i + 1] ?? " ")
  );
  return scores.reduce((sum, score) => sum + score, 0) / scores.length;
}

/** Decodes a short text as UTF-8, or else in the code page in which it reads best. */
export function guessText(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const readings = CODE_PAGES.map(([label, judge]) => {
      const text = new TextDecoder(label).decode(bytes);
      return { text, score: scoreOf(text, judge) };
    });
    return readings.reduce((best, other) => other.score > best.score ? other : best).text;
  }
}
