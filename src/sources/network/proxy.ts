import { BlockList, isIP } from "node:net";
import { systemVariable } from "../../../ffi/native/system_variable.ts";

function variable(name: string): string | undefined {
  return systemVariable(name) ?? systemVariable(name.toLowerCase());
}

function isExempt(host: string, rule: string): boolean {
  const [address = "", bits] = rule.split("/"), version = isIP(address);
  if (version === 0) return rule === "*" || `.${host}`.endsWith(`.${rule.replace(/^\./, "")}`);
  if (isIP(host) !== version) return false;
  const family = version === 4 ? "ipv4" : "ipv6", maxBits = version === 4 ? 32 : 128;
  const list = new BlockList();
  list.addSubnet(
    address,
    Math.min(maxBits, Number(/^\d+$/.exec(bits ?? "")?.[0] ?? maxBits)),
    family,
  );
  return list.check(host, family);
}

/** The proxy that Deno's `fetch` would use for a URL, by the same variables. */
export function proxyFor({ protocol, hostname }: URL): URL | null {
  const proxy = variable(protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY") ??
    variable("ALL_PROXY");
  const host = hostname.replace(/^\[|\]$/g, "");
  const rules = (variable("NO_PROXY") ?? "").toLowerCase().split(",").map((rule) => rule.trim());
  if (!proxy || rules.some((rule) => rule && isExempt(host, rule))) return null;
  return new URL(proxy.includes("://") ? proxy : `http://${proxy}`);
}
