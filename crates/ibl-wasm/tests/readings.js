// Prints all readings of the text on standard input as lines of JSON, for tools/same_readings.py.

import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { install } from "./support.js";

const { Lexicon } = await install();
const lexicon = await Lexicon.open(readFileSync(process.argv[2]));
process.stdin.setEncoding("utf8");
for (const token of lexicon.analyze(await text(process.stdin), { top: Infinity })) {
  console.log(JSON.stringify(token));
}
