// Starts the replay of a round or a day, whose data is in the page.
"use strict";

new Replay.Player(
  document.querySelector(".replay"),
  JSON.parse(document.getElementById("replay-data")?.textContent ?? ""),
  [Replay.Operators],
);
