import { type Handler, Hono } from "npm:hono@^4.13.27";
import { etag } from "npm:hono@^4.13.27/etag";
// `deno task page` generates page.json from server/ui. Do not edit it.
import built from "./page.json" with { type: "json" };

const MANIFEST = {
  name: "Sonal",
  short_name: "Sonal",
  start_url: ".",
  display: "standalone",
  background_color: "#0d1218",
  theme_color: "#0d1218",
  icons: [{ src: "icon.svg", sizes: "any", type: "image/svg+xml" }],
};

const file = (type: string, text: string): Handler => (c) =>
  c.body(text, 200, { "content-type": `${type}; charset=utf-8`, "cache-control": "no-cache" });

/**
 * Serves the page's static files. They need no token, since browsers fetch some without cookies and
 * none is private.
 */
export function pageFiles(): Hono {
  return new Hono()
    .get("/app.js", etag(), file("text/javascript", built.script))
    .get("/app.css", etag(), file("text/css", built.style))
    .get("/icon.svg", etag(), file("image/svg+xml", built.icon))
    .get("/manifest.webmanifest", file("application/manifest+json", JSON.stringify(MANIFEST)));
}

/** The page for a browser that has no token, or that gave a wrong one. */
export function lockedPage(gaveToken: boolean): string {
  return gaveToken ? built.locked.replace(" hidden>", ">") : built.locked;
}

export const page: Handler = file("text/html", built.html);
