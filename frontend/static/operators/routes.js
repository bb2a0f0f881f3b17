// The routes of a menu as data, in the shape that menu_form.py reads.
// Times are seconds since 1970. A time that is null is for the server to fill in.
"use strict";

const Routes = {
  blankLeg: () => ({ to: "", departs: null, arrives: null, via: [] }),

  blank: () => ({ bid: "", legs: [Routes.blankLeg()] }),

  isBlank: (route) => route.bid === "" && route.legs.every((leg) => leg.to === ""),

  /** Where a leg starts: a vertiport's code, null for outside the network, or "" if not chosen yet. */
  origin: (route, index, terms) => (index ? route.legs[index - 1].to : terms.origin),

  /** Gives the first leg the one time that the server cannot guess, and takes away any that a leg cannot have.
   * A blank route keeps up with the round. */
  settle(route, terms) {
    route.legs.forEach((leg, index) => {
      if (Routes.origin(route, index, terms) === null) {
        leg.departs = null;
        if (index === 0) leg.arrives ??= terms.ready;
      } else if (index === 0) {
        leg.departs ??= terms.ready;
      }
    });
    const [first] = route.legs;
    if (Routes.isBlank(route) && (first.departs ?? first.arrives) < terms.ready) {
      Routes.shiftLegs(route.legs, terms.ready - (first.departs ?? first.arrives));
    }
  },

  shiftLegs(legs, seconds) {
    const shift = (holder, ...names) => {
      for (const name of names) if (holder[name] !== null) holder[name] += seconds;
    };
    for (const leg of legs) {
      shift(leg, "departs", "arrives");
      for (const crossing of leg.via) shift(crossing, "enters", "leaves");
    }
  },

  /** After a change of path, the times that followed from the old one are estimated again. */
  forgetTimes(leg, keepArrival) {
    if (!keepArrival) leg.arrives = null;
    for (const crossing of leg.via) Object.assign(crossing, { enters: null, leaves: null });
  },

  /** The same route `count` times, each `step` seconds later, with the bid falling evenly by `percent` in all. */
  later(route, { step, count, percent }) {
    // In whole numbers, because a float is a hair off half a cent and then rounds the wrong way.
    const cents = BigInt(Math.round(100 * Number(route.bid)));
    const [whole, fall] = [BigInt(1e6 * count), BigInt(Math.round(1e4 * percent))];
    return Array.from({ length: count }, (_, index) => {
      const legs = structuredClone(route.legs);
      Routes.shiftLegs(legs, (index + 1) * step);
      const bid = (2n * cents * (whole - fall * BigInt(index + 1)) + whole) / (2n * whole);
      return { bid: `${bid / 100n}.${String(bid % 100n).padStart(2, "0")}`, legs };
    });
  },
};
