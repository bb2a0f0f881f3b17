"use strict";

{
  const { html, svg, setText } = Replay;
  const SPEEDS = [0.5, 1, 2, 4, 8, 16, 32]; // slots a second
  const LEAP = 10; // slots that Shift adds to a step
  const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720]; // minutes from one label to the next
  const TICK_WIDTH = 52; // pixels
  const SECONDS = 50; // a long replay starts at the slowest speed that gets through it in this time

  /** Play, pause, step, scrub and speed, by mouse and by keyboard. */
  Replay.Transport = class {
    constructor(root, scene, player) {
      const field = (name) => root.querySelector(`[name=${name}]`);
      [this.play, this.slider, this.speed] = ["play", "slot", "speed"].map(field);
      this.clock = root.querySelector(".replay-clock span");
      this.profile = root.querySelector(".replay-profile");
      this.ticks = root.querySelector(".replay-ticks");
      this.player = player;

      this.speed.append(...SPEEDS.map((value) => html("option", { value }, `${value}×`)));
      const least = Math.max(scene.slots.length > 24 ? 2 : 1, scene.slots.length / SECONDS);
      this.speed.value = player.speed = SPEEDS.find((speed) => speed >= least) ?? SPEEDS.at(-1);

      this.play.addEventListener("click", () => player.toggle());
      field("back").addEventListener("click", () => player.seek(player.slot - 1));
      field("forward").addEventListener("click", () => player.seek(player.slot + 1));
      this.slider.addEventListener("input", () => player.seek(this.slider.valueAsNumber));
      this.speed.addEventListener("change", () => (player.speed = Number(this.speed.value)));
      // The live map shares its page, whose own keys must go on working.
      (player.present ? root : document).addEventListener("keydown", (event) => this.#press(event));
      new ResizeObserver(() => this.#label()).observe(this.ticks);
    }

    /** Draws over the slider how many aircraft are in the air, and how many more would have been. */
    setScene(scene) {
      this.scene = scene;
      this.slider.max = scene.slots.length - 1;
      this.#label();
      const [flown, unflown] = [scene.slots.map(() => 0), scene.slots.map(() => 0)];
      for (const { start, end, focused, route } of scene.flights) {
        if (!focused || !route.glides) continue;
        for (let slot = Math.max(0, start); slot < Math.min(end, flown.length); slot++)
          (route.flown ? flown : unflown)[slot]++;
      }
      const wanted = flown.map((number, slot) => number + unflown[slot]);
      const peak = Math.max(1, ...wanted);
      const area = (name, numbers) =>
        svg("path", {
          class: name,
          d: `M0 1${numbers.map((number, slot) => `L${slot} ${1 - number / peak}`).join("")}V1Z`,
        });
      this.profile.setAttribute("viewBox", `0 0 ${Math.max(1, flown.length - 1)} 1`);
      this.profile.replaceChildren(area("wanted", wanted), area("flown", flown));
    }

    setSlot(slot) {
      this.slider.value = slot;
      this.slider.ariaValueText = this.scene.clock(slot);
      this.slot = slot;
      if (!this.player.following) setText(this.clock, this.scene.clock(slot));
    }

    setPlaying(playing) {
      this.setSlot(this.slot);
      this.play.ariaLabel = playing ? "Pause" : "Play";
      this.play.classList.toggle("playing", playing);
    }

    /** Writes round times under the slider, as many as there is room for. */
    #label() {
      const { slots, data } = this.scene;
      const minutes = data.slot_minutes ?? 1;
      const room = Math.max(1, this.ticks.clientWidth / TICK_WIDTH);
      const step = STEPS.find((n) => n % minutes === 0 && (slots.length * minutes) / n <= room) ?? Infinity;
      const count = (label, slot) => {
        const [, hour, minute] = label.match(/(\d\d):(\d\d)/) ?? [0, 0, slot];
        return 60 * hour + +minute;
      };
      const round = [...slots.keys()].filter((slot) => count(slots[slot], slot) % step < minutes);
      const tick = (slot) => {
        const node = html("span", {}, slots[slot].match(/\d\d:\d\d/)?.[0] ?? slots[slot]);
        node.style.left = `${(100 * slot) / Math.max(1, slots.length - 1)}%`;
        return node;
      };
      Replay.refill(this.ticks, (round.length > 1 ? round : [...new Set([0, slots.length - 1])]).map(tick));
    }

    #press(event) {
      const { key, target } = event;
      const { player } = this;
      const typing = target.closest("select, textarea, input:not([type=range], [type=checkbox])");
      const native =
        key === " "
          ? target.closest("button, summary, a, [type=checkbox]")
          : key.startsWith("Arrow") && target.matches(".scroll");
      if (typing || native || event.ctrlKey || event.metaKey || event.altKey) return;
      const stride = event.shiftKey ? LEAP : 1;
      const action = {
        " ": () => player.toggle(),
        ArrowLeft: () => player.seek(player.slot - stride),
        ArrowRight: () => player.seek(player.slot + stride),
        Home: () => player.seek(0),
        End: () => player.seek(Infinity),
        Escape: () => player.filter({ focus: null }),
        "<": () => this.#shift(-1),
        ">": () => this.#shift(1),
      }[key];
      if (!action) return;
      event.preventDefault();
      action();
    }

    #shift(by) {
      this.speed.value = this.player.speed =
        SPEEDS[SPEEDS.indexOf(this.player.speed) + by] ?? this.player.speed;
    }
  };
}
