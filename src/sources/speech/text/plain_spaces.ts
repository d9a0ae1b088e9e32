/** This space stands between groups of digits, where an ordinary one could part two numbers. */
export const GROUP_SPACE = "\u202f";

/**
 * Gives a text plain spaces and line breaks. A second pass changes nothing, so positions in the
 * result are those that speech reports. `before` is the character that came before the text.
 */
export function withPlainSpaces(text: string, before = ""): string {
  return (before === "\r" ? text.replace(/^\n/, "") : text)
    .replace(/\r\n?|[\v\f\x85\u2028\u2029]/g, "\n")
    .replace(/(?! )[\t\p{Zs}]/gu, (space, at, whole) => {
      const follows = at > 0 ? whole[at - 1] : before;
      return /[\u00a0\u2007\u2009\u202f]/.test(space) && /\d/.test(follows) ? GROUP_SPACE : " ";
    });
}
