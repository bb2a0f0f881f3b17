// What the player has only on the live map: its clock, the way back to now, and a key to the operators.
"use strict";

{
  const { emblem, focusButton, html, refill, setText } = Replay;

  Replay.LiveControls = class {
    /**
     * @param {any} root
     * @param {any} scene
     * @param {any} player
     */
    constructor(root, scene, player) {
      this.root = root;
      this.scene = scene;
      this.player = player;
      this.clock = root.querySelector(".replay-clock span");
      this.tense = root.querySelector(".replay-clock b");
      this.mark = root.querySelector(".replay-present");
      this.now = root.querySelector("[name=now]");
      this.shown = "";
      this.now.addEventListener("click", () => player.follow());
    }

    /** @param {any} scene */
    setScene(scene) {
      this.scene = scene;
      this.shown = "";
      const entries = [...scene.operators.values()].map((operator) => {
        const button = focusButton("operator", operator.id, emblem(operator), operator.name);
        button.setAttribute(
          "aria-pressed",
          scene.focus?.kind === "operator" && scene.focus.id === operator.id,
        );
        return html("li", {}, button);
      });
      refill(this.root.querySelector(".replay-liveries"), entries);
    }

    /** @param {number} time */
    setTime(time) {
      const { scene, player } = this;
      const present = player.present();
      const tense = player.following ? "Live" : Math.floor(time) > present ? "As granted" : "Earlier";
      const state = `${tense} ${Math.round(present * scene.data.slot_minutes * 60)}`;
      if (state === this.shown) return;
      this.shown = state;
      this.root.dataset.tense = tense;
      setText(this.tense, tense);
      if (player.following) setText(this.clock, scene.timeName(present, true));
      this.now.classList.toggle("primary", !player.following);
      this.now.ariaPressed = player.following;
      this.mark.style.left = `${Math.min(100, (100 * Math.floor(present)) / (scene.slots.length - 1))}%`;
    }
  };
}
