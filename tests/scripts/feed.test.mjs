import assert from "node:assert/strict";
import { test } from "node:test";
import { day, replay } from "./replay.mjs";

const { Replay, window } = replay();

/** A feed, and a server whose clock says 08:10 and whose answers the test sets. */
function watching() {
  const server = { tag: "one", alarms: [], picture: day(), asked: [] };
  window.fetch = async (address) => {
    server.asked.push(address);
    const answer = {
      "/pulse/": { now: "2027-06-01T15:10:00Z", picture: server.tag, alarms: server.alarms },
      "/picture/": { ...server.picture, tag: server.tag },
      "/land/": { rings: [] },
    }[address.split("?")[0]];
    return { ok: true, redirected: server.signedOut, json: async () => answer };
  };
  return { server, feed: new Replay.Feed("/") };
}

test("the picture is fetched only when it is new, and the land only once", async () => {
  const { server, feed } = watching();
  const news = [await feed.poll(), await feed.poll()];
  server.alarms = [{ id: 1 }];
  news.push(await feed.poll());
  server.tag = "two";
  news.push(await feed.poll());
  assert.deepEqual(news, [true, false, true, true]);
  assert.deepEqual(
    server.asked.filter((address) => address !== "/pulse/"),
    ["/picture/", "/land/", "/picture/"],
  );
  assert.equal(Math.floor(feed.present()), 2);
});

test("a server process that is behind does not turn the map back", async () => {
  const { server, feed } = watching();
  for (const tag of ["one", "two", "one"]) {
    server.tag = tag;
    await feed.poll();
  }
  assert.equal(feed.data.tag, "two");
});

test("a new vertiport outgrows the map, and being signed out is no answer", async () => {
  const { server, feed } = watching();
  await feed.poll();
  assert.equal(feed.outgrown, false);
  Object.assign(server, { tag: "two", picture: { ...day(), vertiports: [] } });
  await feed.poll();
  assert.equal(feed.outgrown, true);
  server.signedOut = true;
  await assert.rejects(feed.poll());
});
