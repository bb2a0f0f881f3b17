"use strict";

{
  const SETTLE = 5; // slots a second at which a step glides to its resting point
  const ADDRESS_DELAY = 400; // ms between changes of address, which browsers ration
  const stillness = matchMedia("(prefers-reduced-motion: reduce)");

  /**
   * Holds the time and the filter, and keeps every part in step with them. A part may have any of
   * setScene(scene), setSlot(slot), setTime(time) and setPlaying(playing).
   *
   * The live map also gives `present`, which returns the present time. The player can then follow it.
   */
  Replay.Player = class {
    playing = false;
    following = false;
    speed = 1;

    constructor(root, data, ownParts, present = null) {
      const { slot, view } = Replay.readAddress(data);
      Object.assign(this, { root, data, view, present });
      document.querySelector(".replay-status").hidden = true;
      root.hidden = false;
      const scene = new Replay.Scene(data, view);
      const { Filters, Transport, MapView, Situation, Movements, Board, HeatMap, MapTables } = Replay;
      const Parts = [Filters, Transport, MapView, Situation, Movements, Board, HeatMap, MapTables, ...ownParts];
      this.parts = Parts.map((Part) => new Part(root, scene, this));
      // A day starts just before its first flight, and not at midnight.
      const firstFlight = scene.flights.find((flight) => flight.start >= 0)?.start ?? 0;
      this.slot = this.#within(slot ?? (root.dataset.kind === "day" ? firstFlight - 1 : 0));
      this.time = this.slot + 0.5;
      this.#present(scene);
      if (present) this.follow();
      else if (slot === null && scene.flights.length && !stillness.matches) this.toggle();
    }

    /** Go on with newer data of the same places, at the same moment. Its first slot may be another. */
    load(data) {
      const shift = (Date.parse(this.data.starts_at) - Date.parse(data.starts_at)) / (data.slot_minutes * 60000);
      this.data = data;
      this.time = Math.max(0, Math.min(data.slots.length - 0.5, this.time + shift));
      this.slot = this.#within(this.slot + shift);
      const { kind, id } = this.view.focus ?? {};
      const listed = { aircraft: data.aircraft, operator: data.operators }[kind];
      this.filter(listed && !listed.some((one) => one.id === id) ? { focus: null } : {});
    }

    /** Go to the present, and stay with it. */
    follow() {
      this.following = true;
      this.#setPlaying(true);
      this.#keepUp();
      this.#showTime();
      if (!stillness.matches) this.#animate();
    }

    filter(change) {
      Object.assign(this.view, change);
      this.#present(new Replay.Scene(this.data, this.view));
      this.#remember();
    }

    /** Focus on something, or let go of it if it is in focus already. */
    toggleFocus(focus) {
      const same = focus?.kind === this.view.focus?.kind && focus?.id === this.view.focus?.id;
      if (focus || this.view.focus) this.filter({ focus: same ? null : focus });
    }

    toggle() {
      if (this.playing) return this.seek(this.slot);
      if (this.slot === this.data.slots.length - 1) this.time = 0;
      this.#setPlaying(true);
      this.#animate();
    }

    /** Pause at a slot. */
    seek(slot) {
      this.following = false;
      this.#setPlaying(false);
      this.#setSlot(this.#within(slot));
      if (stillness.matches || Math.abs(this.slot + 0.5 - this.time) > 1.5) this.time = this.slot + 0.5;
      this.#showTime();
      this.#animate();
    }

    #within(slot) {
      return Math.max(0, Math.min(this.data.slots.length - 1, slot));
    }

    #tell(message, value) {
      for (const part of this.parts) part[message]?.(value);
    }

    #present(scene) {
      this.#tell("setScene", scene);
      this.#tell("setSlot", this.slot);
      this.#showTime();
    }

    #setPlaying(playing) {
      this.playing = playing;
      this.#tell("setPlaying", playing);
    }

    #setSlot(slot) {
      if (slot !== this.slot) this.#tell("setSlot", (this.slot = slot));
      if (!this.present) this.#remember();
    }

    #showTime() {
      const time = stillness.matches && !this.following ? this.slot + 0.5 : this.time;
      this.#tell("setTime", time);
      this.root.dataset.time = time;
    }

    #remember() {
      this.addressTimer ??= setTimeout(() => {
        this.addressTimer = null;
        Replay.writeAddress(this.present ? null : this.slot, this.view);
      }, ADDRESS_DELAY);
    }

    #animate(before = performance.now()) {
      this.frame ??= requestAnimationFrame((now) => {
        this.frame = null;
        // A tab that was hidden goes on from where it was.
        const seconds = Math.max(0, Math.min(0.25, (now - before) / 1000));
        if (this.following) this.#keepUp();
        else if (this.playing) this.#advance(seconds);
        else this.#settle(seconds);
        this.#showTime();
        if (this.following && stillness.matches) return;
        if (this.playing || this.time !== this.slot + 0.5) this.#animate(now);
      });
    }

    #keepUp() {
      this.time = Math.max(0, Math.min(this.data.slots.length - 0.5, this.present()));
      this.#setSlot(Math.floor(this.time));
    }

    #advance(seconds) {
      const [end, present] = [this.data.slots.length - 0.5, this.present?.() ?? -1];
      const later = Math.min(end, this.time + seconds * this.speed);
      if (this.time < present && present <= later) return this.follow();
      this.time = later;
      this.#setSlot(Math.floor(this.time));
      if (this.time === end) this.#setPlaying(false);
    }

    #settle(seconds) {
      const left = this.slot + 0.5 - this.time;
      this.time =
        Math.abs(left) <= seconds * SETTLE ? this.slot + 0.5 : this.time + Math.sign(left) * seconds * SETTLE;
    }
  };
}
