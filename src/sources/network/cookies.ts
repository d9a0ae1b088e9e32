import type { CookieJar } from "npm:tough-cookie@^6.1.1";
import { LIMITS } from "../../api/limits.ts";
import { loadLate, type OpenContext } from "../decode/pcm_source.ts";

/** Browsers keep no cookie that is longer than this. */
const MAX_LENGTH = 4096;

/** The cookies of one playback. They are held in memory only, by the rules of RFC 6265. */
export class Cookies {
  /** Few servers set a cookie, so the code for them is loaded only when one does. */
  #jar: Promise<CookieJar> | undefined;
  readonly #names = new Set<string>();

  async headersFor(url: URL): Promise<Record<string, string>> {
    const Cookie = await (await this.#jar)?.getCookieString(url.href);
    return Cookie ? { Cookie } : {};
  }

  async note(url: URL, headers: Headers, context: OpenContext): Promise<void> {
    for (const line of headers.getSetCookie()) {
      if (line.length > MAX_LENGTH) continue;
      this.#jar ??= loadLate(context, () => import("npm:tough-cookie@^6.1.1"))
        .then(({ CookieJar }) => new CookieJar());
      const jar = await this.#jar,
        cookie = await jar.setCookie(line, url.href, { ignoreError: true });
      if (!cookie) continue;
      const { domain, path, key } = cookie, name = JSON.stringify([domain, path, key]);
      this.#names.delete(name);
      if (this.#names.add(name).size <= LIMITS.cookies) continue;
      const [oldest] = this.#names as Iterable<string> as [string];
      this.#names.delete(oldest);
      await jar.store.removeCookie(...JSON.parse(oldest) as [string, string, string]);
    }
  }
}
