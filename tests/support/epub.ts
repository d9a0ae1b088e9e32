import { strToU8, zipSync } from "npm:fflate@^0.8.4";

/** An EPUB whose files lie in the zip in the reverse of their order of reading. */
export function epub(chapters, { version = 3, more = {} } = {}) {
  const links = chapters.map((_, i) => `text/part%20${i}.xhtml`);
  const each = (make) => chapters.map(([title], i) => make(title, links[i], i)).join("");
  const contents = version === 3
    ? `<html><body><nav><ol>${
      each((title, link) => `<li><a href="${link}#top">${title}</a></li>`)
    }</ol></nav></body></html>`
    : `<ncx><navMap>${
      each((title, link) =>
        `<navPoint><navLabel><text>${title}</text></navLabel><content src="${link}"/></navPoint>`
      )
    }</navMap></ncx>`;
  const kind = version === 3 ? 'properties="nav"' : 'media-type="application/x-dtbncx+xml"';
  const texts = {
    "mimetype": "application/epub+zip",
    "META-INF/container.xml":
      '<container><rootfiles><rootfile full-path="book/a.opf"/></rootfiles></container>',
    "book/a.opf": `<package><metadata><dc:title>A Voyage</dc:title></metadata><manifest>
      <item id="toc" href="toc.xml" ${kind}/>${
      each((_, link, i) => `<item id="c${i}" href="${link}"/>`)
    }
      </manifest><spine>${each((_, __, i) => `<itemref idref="c${i}"/>`)}</spine></package>`,
    "book/toc.xml": contents,
    ...Object.fromEntries(
      chapters.map(([, body], i) => [
        `book/text/part ${i}.xhtml`,
        `<?xml version="1.0"?><html><head><title/><style>p {}</style></head><body>${body}</body></html>`,
      ]).reverse(),
    ),
  };
  const files = Object.entries(texts).map(([name, text]) => [name, strToU8(text)]);
  return zipSync({ ...Object.fromEntries(files), ...more });
}
