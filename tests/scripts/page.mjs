// Runs the pages' scripts as they are served, in a simulated page that has no layout and no network.
import { readFileSync } from "node:fs";
import { runInContext } from "node:vm";
import { JSDOM } from "jsdom";

const read = (path) => readFileSync(new URL(`../../frontend/${path}`, import.meta.url), "utf8");

/** A template's markup, with the values given for its variables and with no other tag of Django's. */
export function template(name, values = {}) {
  return read(`templates/${name}`)
    .replace(/\{\{ (.*?) \}\}/g, (_, variable) => values[variable] ?? "")
    .replace(/\{%.*?%\}|\{#.*?#\}/g, "");
}

/** `get` reads a name that the scripts declare. `globals` stand in for what the browser would give. */
export function open(scripts, { html = "", query = "", globals = {} } = {}) {
  const dom = new JSDOM(html, { url: `http://localhost/${query}`, runScripts: "outside-only" });
  const context = dom.getInternalVMContext();
  Object.assign(dom.window, { structuredClone }, globals);
  // Browsers have Map.groupBy, and Node has it from version 21.
  context.Map.groupBy ??= (items, key) =>
    items.reduce(
      (groups, item) => groups.set(key(item), [...(groups.get(key(item)) ?? []), item]),
      new Map(),
    );
  for (const script of scripts) runInContext(read(`static/${script}`), context, { filename: script });
  return { window: dom.window, document: dom.window.document, get: (name) => runInContext(name, context) };
}

/** A page has its own Array and Object, which deepEqual would tell from the test's. */
export const plain = structuredClone;
