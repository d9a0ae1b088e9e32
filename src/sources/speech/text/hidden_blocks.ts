/** A block whose end has not come within this many characters is read after all. */
const MAX_BLOCK = 8192;

const FRONT_MATTER = [/^\ufeff?(?:---|\+\+\+) *\n[\w"-]+ *[:=]/, /\n(?:---|\+\+\+|\.\.\.) *\n/];
const BLOCKS = [
  [/^\s*<!--/, /-->/],
  [/^\s*<style[ >]/i, /<\/style>/i],
  [/^\s*<script[ >]/i, /<\/script>/i],
];

/**
 * Gives the length of a block at the start of `text` that is not for readers: front matter, a
 * comment, a style or a script. It is 0 if there is none, and null if more text is needed to tell.
 */
export function hiddenLength(text: string, isFirst: boolean, final: boolean): number | null {
  const start = text.slice(0, MAX_BLOCK) + (final ? "\n" : "");
  if (isFirst && !final && /^\ufeff?(?:---|\+\+\+) *\n[\w"-]{0,40} ?$/.test(start)) return null;
  for (const [opening, closing] of isFirst ? [FRONT_MATTER, ...BLOCKS] : BLOCKS) {
    if (!opening!.test(start)) continue;
    const end = closing!.exec(start);
    if (end) return Math.min(text.length, end.index + end[0].length);
    return final || text.length > MAX_BLOCK ? 0 : null;
  }
  return 0;
}
