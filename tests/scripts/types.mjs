// Runs tsc on every script but those that biome.json exempts, so that one list serves both tools.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";

const { includes } = JSON.parse(readFileSync("biome.json", "utf8")).files;
const exclude = includes.filter((entry) => entry.startsWith("!")).map((entry) => resolve(entry.slice(1)));
const project = "node_modules/.tsconfig.json";
writeFileSync(project, JSON.stringify({ extends: resolve("tsconfig.json"), exclude }));
process.exit(spawnSync("node_modules/.bin/tsc", ["--project", project], { stdio: "inherit" }).status ?? 1);
