// Keeps the live map's data current. A small pulse names the latest picture, which is fetched only if new.
"use strict";

{
  const DRIFT_MS = 1000; // a smaller difference from the server's clock is the network's, and would only jitter
  const STALE_MS = 10_000;

  Replay.Feed = class {
    /** @type {any} */
    data = null;
    wholeDay = false;
    /** Whether the places or the slots have changed, so that the map has to be built anew. */
    outgrown = false;
    #ahead = Number.NaN;
    /** @type {Map<string, number>} */
    #replaced = new Map();

    /** @param {string} address */
    constructor(address) {
      this.address = address;
    }

    /** The server's time, in slots of the data. */
    present() {
      const { starts_at: start, slot_minutes: minutes } = this.data;
      return (Date.now() + this.#ahead - Date.parse(start)) / (minutes * 60_000);
    }

    /** Resolves to whether `data` is new, and rejects if the market does not answer. */
    async poll() {
      const stretch = this.wholeDay ? "?day" : "";
      const { now, picture: tag, alarms } = await this.#get(`pulse/${stretch}`);
      const ahead = Date.parse(now) - Date.now();
      if (!(Math.abs(ahead - this.#ahead) < DRIFT_MS)) this.#ahead = ahead;
      const old = this.data;
      let picture = old;
      if (tag !== old?.tag && !this.#stale(stretch, tag)) {
        const fetched = await this.#get(`picture/${stretch}`);
        if (!this.#stale(stretch, fetched.tag)) picture = { ...fetched, stretch };
      }
      if (picture === old && JSON.stringify(alarms) === JSON.stringify(old.alarms)) return false;
      if (old && picture.tag !== old.tag) this.#replace(old, picture);
      this.data = { ...picture, alarms, land: old?.land ?? (await this.#get("land/")) };
      return true;
    }

    /**
     * Each of the server's processes keeps a picture, and one may be a moment behind another.
     * @param {string} stretch
     * @param {string} tag
     */
    #stale(stretch, tag) {
      return stretch === this.data?.stretch && Date.now() - (this.#replaced.get(tag) ?? 0) < STALE_MS;
    }

    /**
     * @param {any} old
     * @param {any} picture
     */
    #replace(old, picture) {
      const frame = (/** @type {any} */ data) =>
        JSON.stringify([data.vertiports, data.sectors, data.slot_minutes]);
      this.outgrown ||= frame(old) !== frame(picture);
      const recent = [...this.#replaced].filter(([, when]) => Date.now() - when < STALE_MS);
      this.#replaced = new Map(old.stretch === picture.stretch ? [...recent, [old.tag, Date.now()]] : []);
    }

    /** @param {string} path */
    async #get(path) {
      const response = await fetch(this.address + path, { signal: AbortSignal.timeout(20_000) });
      // A redirect is the way to the sign-in page.
      if (!response.ok || response.redirected) throw new Error(`${response.status}`);
      return response.json();
    }
  };
}
