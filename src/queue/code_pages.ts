/** The upper half of the code page that Windows's command prompt uses in western Europe. */
const DOS_850 = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐" +
  "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0";

const LABELS = [
  ...[1252, 1251, 1250, 1253, 1254, 1255, 1256, 1257, 874].map((page) => `windows-${page}`),
  "shift_jis",
  "gbk",
  "big5",
  "euc-kr",
  "macintosh",
  "ibm866",
  "koi8-r",
];

/** Decoders for text that is not Unicode, with the likeliest code page first. */
export const CODE_PAGES: ((bytes: Uint8Array) => string)[] = [
  ...LABELS.map((label) => (bytes: Uint8Array) => new TextDecoder(label).decode(bytes)),
  (bytes) => Array.from(bytes, (byte) => DOS_850[byte - 128] ?? String.fromCharCode(byte)).join(""),
];
