import type { Context, MiddlewareHandler } from "npm:hono@^4.13.27";
import { getCookie, setCookie } from "npm:hono@^4.13.27/cookie";
import { timingSafeEqual } from "npm:hono@^4.13.27/utils/buffer";
import { LIMITS } from "../../src/api/limits.ts";
import { quote } from "../../src/support/text.ts";
import { lockedPage } from "./page.ts";
import { refusal } from "./refusal.ts";

const WINDOW_MS = 10_000;
const COOKIE_SECONDS = 365 * 24 * 3600;

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(hostname);
}

const hostOf = (c: Context): URL | null =>
  URL.parse(`http://${c.req.header("host") ?? new URL(c.req.url).host}`);

/**
 * Refuses unknown host names, since another site could point its own name at this address (DNS
 * rebinding).
 */
export function knownHost(names: readonly string[], anyAddress: boolean): MiddlewareHandler {
  return (c, next) => {
    const hostname = hostOf(c)?.hostname ?? "";
    const isAddress = /^([\d.]+|\[.*\])$/.test(hostname);
    const isNamed = names.some((name) => name.toLowerCase() === hostname);
    if (isLoopback(hostname) || (anyAddress && isAddress) || isNamed) return next();
    const fix = "To allow it, start Sonal with --allow-host.";
    throw refusal(403, `The host ${quote(hostname)} is not this server's. ${fix}`);
  };
}

/**
 * Refuses requests from other sites' pages. CORS headers alone would hide the response but still
 * run the request.
 */
export function allowedOrigin(origins: readonly string[]): MiddlewareHandler {
  return (c, next) => {
    const origin = c.req.header("origin");
    const embedded = /^(cross|same)-site$/.test(c.req.header("sec-fetch-site") ?? "") &&
      c.req.header("sec-fetch-dest") !== "document";
    const own = origin !== undefined && URL.parse(origin)?.host === hostOf(c)?.host;
    if (origin === undefined ? !embedded : own || origins.includes(origin)) return next();
    const site = quote(origin ?? "other sites");
    throw refusal(403, `Pages at ${site} may not use this server. See STILLPOINT_CORS_ORIGINS.`);
  };
}

/**
 * Requires the token in a header, in the query, or in the cookie that opening the page's link sets.
 */
export function hasToken(token: string): MiddlewareHandler {
  return async (c, next) => {
    // The cookie's name includes the port, since browsers share cookies between the ports of one
    // host.
    const cookie = `sonal-${hostOf(c)?.port}`;
    const inAddress = c.req.query("token");
    const given = /^Bearer (.+)$/i.exec(c.req.header("authorization") ?? "")?.[1] ?? inAddress ??
      getCookie(c, cookie);
    const isBrowser = c.req.header("accept")?.includes("text/html");
    const isApi = c.req.path.includes("/api/");
    if (given === undefined || !await timingSafeEqual(given, token)) {
      c.header("www-authenticate", "Bearer");
      if (isBrowser && !isApi) return c.html(lockedPage(given !== undefined), 401);
      throw refusal(
        401,
        "This server needs its token. Open the link that it printed, or send Authorization: Bearer.",
      );
    }
    if (inAddress === undefined || !isBrowser) return next();
    setCookie(c, cookie, token, { httpOnly: true, sameSite: "Lax", maxAge: COOKIE_SECONDS });
    return isApi ? next() : c.redirect("./");
  };
}

/**
 * Limits the size of a body. Hono's own middleware copies the request's signal, which makes Deno
 * print a warning.
 */
export function bodyLimit(): MiddlewareHandler {
  return async (c, next) => {
    const { url, method, headers, body } = c.req.raw;
    if (!body || method === "GET" || method === "HEAD") return next();
    const check = (size: number): void => {
      if (size <= LIMITS.body_bytes) return;
      throw refusal(413, `A body can be ${LIMITS.body_bytes} bytes at most.`);
    };
    check(Number(headers.get("content-length")) || 0);
    const chunks = [];
    let size = 0;
    for await (const chunk of body) {
      check(size += chunk.length);
      chunks.push(chunk);
    }
    c.req.raw = new Request(url, { method, headers, body: new Blob(chunks) });
    return next();
  };
}

/**
 * Limits the changes from each client. The socket's address identifies it, since a forwarding
 * header can be forged.
 */
export function rateLimit(): MiddlewareHandler {
  const recent = new Map<string, number[]>();
  return (c, next) => {
    if (!["POST", "PATCH", "DELETE"].includes(c.req.method)) return next();
    const since = performance.now() - WINDOW_MS;
    // The map is in the order of last use, so the idle addresses are at its front.
    for (const [address, times] of recent) {
      if (times.at(-1)! > since) break;
      recent.delete(address);
    }
    const address = String(c.env?.remoteAddr?.hostname);
    const times = recent.get(address)?.filter((time) => time > since) ?? [];
    if (times.length >= LIMITS.changes_per_window) {
      c.header("retry-after", String(Math.ceil((times[0]! - since) / 1000)));
      throw refusal(429, "rate limit exceeded");
    }
    recent.delete(address);
    recent.set(address, [...times, since + WINDOW_MS]);
    return next();
  };
}
