// Starts the live map, and polls for as long as the page is in view.
"use strict";

{
  const EVERY_MS = 3000;
  const FAILURES_TO_TELL = 2;
  /** @type {(selector: string) => any} */
  const find = (selector) => document.querySelector(selector);
  const [root, lost, earlier] = [".replay", ".replay-lost", ".replay [name=earlier]"].map(find);
  const slider = find(".replay [name=slot]");
  const feed = new Replay.Feed(root.dataset.feed);
  /** @type {any} */
  let player = null;
  let trouble = "[[],[]]";
  let [failures, timer, polling, wanted] = [0, 0, false, false];

  /** @param {boolean} changed */
  const show = (changed) => {
    if (feed.outgrown) return location.reload();
    if (!player) player = new Replay.Player(root, feed.data, [Replay.LiveControls], () => feed.present());
    else if (changed) player.load(feed.data);
    if (player.following) player.follow();
    const { alarms, closures } = feed.data;
    const known = trouble;
    trouble = JSON.stringify([alarms, closures]);
    if (trouble !== known) document.dispatchEvent(new Event("live:trouble"));
    earlier.hidden = !feed.data.earlier;
  };

  const turn = async () => {
    wanted = polling;
    if (polling) return;
    clearTimeout(timer);
    if (!document.hidden) {
      polling = true;
      // The whole day is sent only to whoever has gone back to the start of what is recent.
      if (player) feed.wholeDay = !player.following && (feed.wholeDay || player.slot === 0);
      const changed = await feed.poll().catch(() => null);
      polling = false;
      failures = changed === null ? failures + 1 : 0;
      lost.hidden = failures < FAILURES_TO_TELL;
      root.classList.toggle("lost", !lost.hidden);
      timer = setTimeout(turn, wanted ? 0 : EVERY_MS);
      if (changed !== null) show(changed);
    }
  };

  earlier.addEventListener("click", () => {
    player.seek(0);
    slider.focus();
    turn();
  });
  slider.addEventListener("change", () => player.slot === 0 && turn());
  find(".replay [name=now]").addEventListener("click", () => feed.wholeDay && setTimeout(turn));
  document.addEventListener("visibilitychange", turn);
  turn();
}
