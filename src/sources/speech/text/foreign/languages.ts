// How each language other than English says its numbers, and the words that go around them.
import * as es from "npm:n2words@^4.0.0/es-ES";
import * as fr from "npm:n2words@^4.0.0/fr-FR";
import * as hi from "npm:n2words@^4.0.0/hi-IN";
import * as it from "npm:n2words@^4.0.0/it-IT";
import * as pt from "npm:n2words@^4.0.0/pt-PT";

/** Maps each written form to its singular and its plural. */
export type Nouns = Record<string, [one: string, many: string]>;

export interface Language {
  cardinal(number: number): string;
  ordinal(number: number, isFeminine: boolean): string;
  /** Makes a number agree with a noun that it counts. */
  counting(said: string, noun: string): string;
  decimalMark: "," | ".";
  words: Record<"point" | "minus" | "plus" | "to" | "and" | "equals" | "times" | "of", string>;
  /** The words for the dots of a version, and for "No." before a number. */
  dot: string;
  numberSign: string;
  months: string[];
  date(day: number, month: string, year: string | undefined): string;
  /** `hours` and `minutes` are in digits, and so may the result be. */
  time(hours: number, minutes: number): string;
  currencies: Nouns;
  cents: [one: string, many: string];
  units: Nouns;
  /** The abbreviations by their written forms, without the dot. */
  abbreviations: Record<string, string>;
  /** Matches the ending that makes digits an ordinal. Its first group matches a feminine one. */
  ordinalEnding: string;
  /** The words after which a Roman numeral is a number, and not a word or initials. */
  numbered: string;
}

/** Reads entries such as `$ USD=dólar|dólares`. A plural that is left out adds `ending`. */
function nouns(list: string, ending: string): Nouns {
  return Object.fromEntries(
    list.split(", ").flatMap((entry) => {
      const [forms, one, many = one + ending] = entry.split(/=|\|/) as [string, string, string?];
      return forms.split(" ").map((form) => [form, [one, many]]);
    }),
  );
}

const table = <Key extends string>(list: string): Record<Key, string> =>
  Object.fromEntries(list.split(", ").map((entry) => entry.split("=")));

const feminine = (said: string, isFeminine: boolean): string =>
  isFeminine ? said.replace(/o(?= |$)/g, "a") : said;

const withYear = (day: string, month: string, year: string | undefined, of: string): string =>
  [day, month, ...year ? [year] : []].join(of);

const SPANISH: Language = {
  cardinal: (number) =>
    es.toCardinal(number).replaceAll("dieciseis", "dieciséis")
      .replace(/veintiuno(?= mil)/g, "veintiún").replace(/uno(?= mil)/g, "un"),
  ordinal: (number, isFeminine) => feminine(es.toOrdinal(number), isFeminine),
  counting: (said, noun) =>
    /^(?:hora|libra|rupia)|^\p{L}+(?:as?|ión|iones|dad|dades)$(?<!^días?)|^vez|^veces/u.test(noun)
      ? said.replace(/uno$/, "una").replace(/ientos\b/, "ientas")
      : said.replace(/veintiuno$/, "veintiún").replace(/uno$/, "un"),
  decimalMark: ",",
  words: table(
    "point=coma, minus=menos, plus=más, to=a, and=con, equals=igual a, times=por, of=de",
  ),
  dot: "punto",
  numberSign: "número",
  months: "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre"
    .split(" "),
  date: (day, month, year) => withYear(`${day}`, month, year, " de "),
  time: (hours, minutes) => `${hours === 1 ? "una" : hours}${minutes ? ` y ${minutes}` : ""}`,
  currencies: nouns(
    "€ EUR=euro, $ US$ USD=dólar|dólares, £ GBP=libra, R$=real|reales, MXN ARS=peso, ¥=yen|yenes, ₹=rupia",
    "s",
  ),
  cents: ["céntimo", "céntimos"],
  units: nouns(
    "%=por ciento|por ciento, °C ºC=grado Celsius|grados Celsius, °=grado, km/h=kilómetro por hora|kilómetros por hora, km=kilómetro, m=metro, cm=centímetro, mm=milímetro, kg=kilo, g=gramo, l L=litro, ml=mililitro, h=hora, min=minuto, s=segundo, ms=milisegundo, MB=megabyte, GB=gigabyte, TB=terabyte",
    "s",
  ),
  abbreviations: table(
    "Sr=señor, Sra=señora, Srta=señorita, Sres=señores, Dr=doctor, Dra=doctora, Dña=doña, Prof=profesor, Ud=usted, Uds=ustedes, Av=avenida, Avda=avenida, pág=página, núm=número, aprox=aproximadamente, etc=etcétera, p. ej=por ejemplo, EE. UU=Estados Unidos, EE.UU=Estados Unidos",
  ),
  ordinalEnding: String.raw`\.?(?:(ª)|º|er\b)`,
  numbered: "siglo capítulo tomo volumen parte",
};

const FRENCH: Language = {
  cardinal: fr.toCardinal,
  ordinal: (number, isFeminine) => number === 1 && isFeminine ? "première" : fr.toOrdinal(number),
  counting: (said, noun) =>
    /^(?:heure|minute|\p{L}*seconde|livre|roupie|fois|personne|semaine|année|page)/u.test(noun)
      ? said.replace(/\bun$/, "une")
      : said,
  decimalMark: ",",
  words: table(
    "point=virgule, minus=moins, plus=plus, to=à, and=, equals=égale, times=fois, of=de",
  ),
  dot: "point",
  numberSign: "numéro",
  months: "janvier février mars avril mai juin juillet août septembre octobre novembre décembre"
    .split(" "),
  date: (day, month, year) => withYear(day === 1 ? "premier" : `${day}`, month, year, " "),
  time: (hours, minutes) => `${hours} heure${hours > 1 ? "s" : ""}${minutes ? ` ${minutes}` : ""}`,
  currencies: nouns(
    "€ EUR=euro, $ US$ USD=dollar, £ GBP=livre, R$=réal|réaux, CHF=franc suisse|francs suisses, ¥=yen, ₹=roupie",
    "s",
  ),
  cents: ["centime", "centimes"],
  units: nouns(
    "%=pour cent|pour cent, °C=degré Celsius|degrés Celsius, °=degré, km/h=kilomètre-heure|kilomètres-heure, km=kilomètre, m=mètre, cm=centimètre, mm=millimètre, kg=kilo, g=gramme, l L=litre, ml=millilitre, h=heure, min=minute, s=seconde, ms=milliseconde, Mo=mégaoctet, Go=gigaoctet, To=téraoctet",
    "s",
  ),
  abbreviations: table(
    "M=monsieur, MM=messieurs, Mme=madame, Mmes=mesdames, Mlle=mademoiselle, Dr=docteur, Pr=professeur, St=saint, Ste=sainte, av=avenue, bd=boulevard, env=environ, etc=et cetera, p. ex=par exemple, c.-à-d=c'est-à-dire",
  ),
  ordinalEnding: String.raw`(?:(re|ère|ʳᵉ)|er|ème|eme|e|ᵉʳ|ᵉ)(?!\p{L})`,
  numbered: "chapitre tome acte livre partie Louis Henri Charles",
};

const ITALIAN: Language = {
  cardinal: (number) => it.toCardinal(number).replace(/tré(?=\p{L})/gu, "tre"),
  ordinal: (number, isFeminine) => feminine(it.toOrdinal(number), isFeminine),
  counting: (said, noun) => said !== "uno" ? said : /a$/.test(noun) ? "una" : "un",
  decimalMark: ",",
  words: table("point=virgola, minus=meno, plus=più, to=a, and=e, equals=uguale, times=per, of=di"),
  dot: "punto",
  numberSign: "numero",
  months:
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre"
      .split(" "),
  date: (day, month, year) => withYear(day === 1 ? "primo" : `${day}`, month, year, " "),
  time: (hours, minutes) => `${hours === 1 ? "una" : hours}${minutes ? ` e ${minutes}` : ""}`,
  currencies: nouns(
    "€ EUR=euro, $ US$ USD=dollaro|dollari, £ GBP=sterlina|sterline, R$=real, CHF=franco|franchi, ¥=yen, ₹=rupia|rupie",
    "",
  ),
  cents: ["centesimo", "centesimi"],
  units: nouns(
    "%=per cento, °C=grado Celsius|gradi Celsius, °=grado|gradi, km/h=chilometro orario|chilometri orari, km=chilometro|chilometri, m=metro|metri, cm=centimetro|centimetri, mm=millimetro|millimetri, kg=chilo|chili, g=grammo|grammi, l L=litro|litri, ml=millilitro|millilitri, h=ora|ore, min=minuto|minuti, s=secondo|secondi, MB=megabyte, GB=gigabyte, TB=terabyte",
    "",
  ),
  abbreviations: table(
    "Sig=signor, Sig.ra=signora, Sig.na=signorina, Dott=dottor, Dott.ssa=dottoressa, Dr=dottor, Prof=professor, Prof.ssa=professoressa, Avv=avvocato, Ing=ingegner, pag=pagina, ecc=eccetera, ad es=ad esempio",
  ),
  // The sign of degrees serves for ordinals too, and is one before a word that is no preposition.
  ordinalEnding: String.raw`(?:(ª)|º|°(?= (?!(?:a|e|di|in|al|all|sotto|sopra|con)\b)\p{Ll}))`,
  numbered: "capitolo volume parte atto",
};

const BRAZILIAN: Record<string, string> = {
  dezasseis: "dezesseis",
  dezassete: "dezessete",
  dezanove: "dezenove",
  "um mil milhões": "um bilhão",
  "mil milhões": "bilhões",
};

const PORTUGUESE: Language = {
  cardinal: (number) =>
    pt.toCardinal(number).replace(/deza\w+|(?:^um )?mil milhões/g, (said) => BRAZILIAN[said]!),
  ordinal: (number, isFeminine) => feminine(pt.toOrdinal(number), isFeminine),
  counting: (said, noun) =>
    /^\p{L}+(?:as?|ção|ções|dades?)$(?<!^dias?|^gramas?)|^vez/u.test(noun)
      ? said.replace(/\bum$/, "uma").replace(/\bdois$/, "duas").replace(/entos\b/, "entas")
      : said,
  decimalMark: ",",
  words: table(
    "point=vírgula, minus=menos, plus=mais, to=a, and=e, equals=igual a, times=vezes, of=de",
  ),
  dot: "ponto",
  numberSign: "número",
  months: "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro"
    .split(" "),
  date: (day, month, year) => withYear(day === 1 ? "primeiro" : `${day}`, month, year, " de "),
  time: (hours, minutes) => `${hours} hora${hours > 1 ? "s" : ""}${minutes ? ` e ${minutes}` : ""}`,
  currencies: nouns(
    "R$ BRL=real|reais, € EUR=euro, $ US$ USD=dólar|dólares, £ GBP=libra, ¥=iene, ₹=rupia",
    "s",
  ),
  cents: ["centavo", "centavos"],
  units: nouns(
    "%=por cento|por cento, °C ºC=grau Celsius|graus Celsius, °=grau, km/h=quilômetro por hora|quilômetros por hora, km=quilômetro, m=metro, cm=centímetro, mm=milímetro, kg=quilo, g=grama, l L=litro, ml=mililitro, h=hora, min=minuto, s=segundo, ms=milissegundo, MB=megabyte, GB=gigabyte, TB=terabyte",
    "s",
  ),
  abbreviations: table(
    "Sr=senhor, Sra=senhora, Srta=senhorita, Dr=doutor, Dra=doutora, Prof=professor, Profa=professora, Av=avenida, pág=página, aprox=aproximadamente, etc=et cetera, p. ex=por exemplo",
  ),
  ordinalEnding: String.raw`\.?(?:(ª)|º)`,
  numbered: "século capítulo volume parte",
};

const HINDI: Language = {
  cardinal: hi.toCardinal,
  ordinal: (number, isFeminine) =>
    isFeminine ? hi.toOrdinal(number).replace(/ाँ$/, "ीं").replace(/ा$/, "ी") : hi.toOrdinal(number),
  counting: (said) => said,
  decimalMark: ".",
  words: table("point=दशमलव, minus=माइनस, plus=प्लस, to=से, and=और, equals=बराबर, times=गुणा, of="),
  dot: "डॉट",
  numberSign: "नंबर",
  months: "जनवरी फ़रवरी मार्च अप्रैल मई जून जुलाई अगस्त सितंबर अक्टूबर नवंबर दिसंबर".split(" "),
  date: (day, month, year) => withYear(`${day}`, month, year, " "),
  time: (hours, minutes) => minutes ? `${hours} बजकर ${minutes} मिनट` : `${hours} बजे`,
  currencies: nouns("₹ Rs Rs. रु रु. INR=रुपया|रुपये, $ US$ USD=डॉलर, € EUR=यूरो, £ GBP=पाउंड, ¥=येन", ""),
  cents: ["पैसा", "पैसे"],
  units: nouns(
    "%=प्रतिशत, °C=डिग्री सेल्सियस, °=डिग्री, km/h=किलोमीटर प्रति घंटा, km किमी=किलोमीटर, m=मीटर, cm सेमी=सेंटीमीटर, kg किग्रा=किलो, g=ग्राम, l L=लीटर, ml=मिलीलीटर, min=मिनट, MB=मेगाबाइट, GB=गीगाबाइट",
    "",
  ),
  abbreviations: table("डॉ=डॉक्टर, डा=डॉक्टर, प्रो=प्रोफ़ेसर, पं=पंडित, Dr=डॉक्टर"),
  ordinalEnding: String.raw`(?:(वीं|री|ली|थी)|वाँ|वां|वें|रा|ला|था)(?![\p{L}\p{M}])`,
  numbered: "अध्याय भाग",
};

export const LANGUAGES = {
  "es": SPANISH,
  "fr-fr": FRENCH,
  "hi": HINDI,
  "it": ITALIAN,
  "pt-br": PORTUGUESE,
};
