// A small replay. Alto's A1 beats Breeze's B1 to Quay, and B2 comes in from outside through the Narrows.
import { open, template } from "./page.mjs";

const SCRIPTS = [
  ...["dom", "scene", "address", "filters", "map/paths", "map/tracks", "live/feed"],
  ...["operators", "movements", "board", "situation"].map((name) => `panels/${name}`),
];

const leg = (origin, destination, departs, arrives, crossings = []) => [
  { origin, destination, departs, arrives, crossings },
];
const use = (used, capacity) => ({
  used,
  capacity: Array.isArray(capacity) ? capacity : used.map(() => capacity),
});

export const data = () => ({
  slots: ["08:00", "08:05", "08:10", "08:15"],
  slot_minutes: 5,
  currency: "USD",
  vertiports: [
    { id: "PIER", name: "Pier" },
    { id: "QUAY", name: "<b>Quay</b>" },
  ],
  sectors: [{ id: "NARROWS", name: "Narrows" }],
  limits: [{ id: "1", name: "Noise", vertiports: ["PIER"] }],
  operators: [
    { id: "ALTO", name: "Alto" },
    { id: "BREEZE", name: "Breeze" },
  ],
  aircraft: [
    { id: "A1", operator: "ALTO", origin: "PIER" },
    { id: "B1", operator: "BREEZE", origin: "PIER" },
    { id: "B2", operator: "BREEZE", origin: null },
  ],
  use: {
    stand: { PIER: use([2, 1, 1, 2], null), QUAY: use([0, 0, 1, 1], [1, 1, 1, 0]) },
    arrival: { PIER: use([0, 0, 0, 1], 4), QUAY: use([0, 0, 1, 0], [0, 0, 1, 1]) },
    departure: { PIER: use([0, 1, 0, 0], [0, 4, 4, 4]), QUAY: use([0, 0, 0, 0], [0, 1, 1, 1]) },
    sector: { NARROWS: use([0, 0, 1, 0], [0, 1, 1, 2]) },
    limit: { 1: use([0, 1, 0, 1], 1) },
  },
  routes: [
    { aircraft: "A1", status: "granted", bid: "120.00", charge: "60.00", legs: leg("PIER", "QUAY", 1, 2) },
    { aircraft: "A1", status: "refused", bid: "90.00", legs: leg("PIER", "QUAY", 2, 3) },
    { aircraft: "B1", status: "refused", bid: "9.00", legs: leg("PIER", "QUAY", 2, 3) },
    { aircraft: "B1", status: "refused", bid: "70.00", legs: leg("PIER", "QUAY", 1, 2) },
    {
      aircraft: "B2",
      status: "granted",
      bid: "0.30",
      charge: "0.00",
      legs: leg(null, "PIER", null, 3, [["NARROWS", 2, 3]]),
    },
  ],
  accounts: {
    ALTO: { won: "140.00", charge: "70.00", refund: "0.00", rest: [[0, "20.00", "10.00"]] },
    BREEZE: { won: "0.30", charge: "0.00", refund: "0.00", rest: [] },
  },
  counterfactuals: { ALTO: { added: [3], dropped: [0], changes: [["stand", "QUAY", 3, 0]] } },
});

export function replay(query = "") {
  const page = open(
    SCRIPTS.map((name) => `replay/${name}.js`),
    { html: template("replay/player.html"), query },
  );
  const Replay = page.get("Replay");
  const scene = (view = {}, from = data()) =>
    new Replay.Scene(from, { focus: null, refused: false, without: null, ...view });
  return { ...page, Replay, scene };
}

/** The same slots as a day: A1 left 7 minutes late and was diverted back, and nobody reported B2. */
export function day() {
  const { routes, ...rest } = data();
  const [a1, b2] = [routes[0], routes[4]];
  a1.status = "diverted";
  Object.assign(a1.legs[0], {
    ...{ flight: 1, progress: "flown", on_time: false, granted: [0, 1], departed: 1.4, landed: 2.2 },
    ...{ destination: "PIER", bound_for: "QUAY" },
  });
  Object.assign(b2.legs[0], { flight: 2, progress: "not-reported", granted: [2, 3] });
  return {
    ...rest,
    routes: [a1, b2],
    starts_at: "2027-06-01T15:00:00+00:00",
    time_zone: "America/Los_Angeles",
    now: 9,
    progress: { flown: "Flown", "not-reported": "Not reported" },
    closures: [{ reason: "Fog", state: "closed", starts: 1.5, ends: 300, places: ["QUAY", "NARROWS"] }],
  };
}
