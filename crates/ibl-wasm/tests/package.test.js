// The npm tarball, installed outside the checkout.

import assert from "node:assert/strict";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { archive, folder, german, install, nestedSource, root, run } from "./support.js";

const { IblError, Lexicon } = await install();
const bytes = readFileSync(german);
const lexicon = await Lexicon.open(bytes);

function failure(kind, message) {
  return (error) => {
    assert.ok(error instanceof IblError, error);
    assert.equal(error.kind, kind);
    assert.match(error.message, message);
    return true;
  };
}

test("it lemmatises a sentence", () => {
  const lemmas = lexicon.analyze("Kinder spielten vor Gartenhäusern.").map((token) => token.readings[0].lemma);
  assert.deepEqual(lemmas, ["Kind", "spielen", "vor", "Gartenhaus", "."]);
  assert.deepEqual(lexicon.lemmatize(new Set(["Häusern", " lief ", ""])), ["Haus", "laufen", ""]);
});

test("the tarball has its licences, and depends on nothing", () => {
  const files = readdirSync(join(folder, "node_modules/ibl-lexicon"));
  assert.deepEqual(files.sort(), ["LICENSE-APACHE", "LICENSE-MIT", "README.md", "dist", "package.json"]);
  assert.deepEqual(readdirSync(join(folder, "node_modules")).sort(), [".package-lock.json", "ibl-lexicon"]);
});

test("the package has the version of the crates", () => {
  const { version } = JSON.parse(readFileSync(join(folder, "node_modules/ibl-lexicon/package.json"), "utf8"));
  assert.ok(readFileSync(join(root, "Cargo.toml"), "utf8").includes(`\nversion = "${version}"`));
});

test("offsets slice the text, also after emoji and half a surrogate pair", () => {
  const text = "\uFEFF😀 Ha\u0308user \uD83D lief\0.";
  const tokens = lexicon.analyze(text);
  for (const { token, start, end } of tokens) {
    assert.equal(text.slice(start, end).toWellFormed(), token);
  }
  assert.ok(tokens.some(({ readings }) => readings[0].lemma === "Haus"));
  assert.equal(tokens.at(-1).end, text.length);
  assert.deepEqual(lexicon.analyze(" \n"), []);
});

test("top bounds the readings", () => {
  const counts = [undefined, 2, 1e30, Infinity].map((top) => lexicon.analyze("Häuser", { top })[0].readings.length);
  assert.deepEqual(counts, [1, 2, 3, 3]);
});

test("each reading has its own structure and forms, also from a copy of its token", () => {
  const [token] = structuredClone(lexicon.analyze("sein", { top: Infinity }));
  const categories = token.readings.map((_, rank) => lexicon.structure(token, rank).features.syn.features.cat.atoms[0]);
  assert.deepEqual(
    categories,
    token.readings.map(({ tag }) => tag.split("+")[0]),
  );
  assert.ok(new Set(categories).size > 1);
  assert.ok(lexicon.forms(token, categories.indexOf("v")).some(({ form }) => form === "war"));

  const stop = { token: ".", place: "alone" };
  assert.equal(lexicon.structure(stop), null);
  assert.deepEqual(lexicon.forms(stop), []);
  assert.throws(() => lexicon.forms(stop, 1), failure("query", /no reading 1: `.` has 1/));
});

test("lookup gives the structures of ibl-lookup", () => {
  const where = "syn^agr^num = pl";
  const printed = run("ibl-lookup", german, "Haus", "--key", "lemma", "--where", where, "--format", "json");
  const expected = JSON.parse(printed).results.map(({ word, structure }) => ({ word, structure }));
  assert.ok(expected.length > 1);
  assert.deepEqual(lexicon.lookup("Haus", { key: "lemma", where }), expected);
  assert.deepEqual(lexicon.lookup("Gartenhäusern"), []);
  assert.ok(lexicon.keys.includes("lemma") && lexicon.words > 1000);
});

test("it opens a Blob, an ArrayBuffer and part of one, and copies them", async () => {
  const padded = new Uint8Array(bytes.length + 3);
  padded.set(bytes, 3);
  const opening = [new Blob([bytes]), padded.slice(3).buffer, new DataView(padded.buffer, 3)].map(Lexicon.open);
  padded.fill(0);
  for (const opened of await Promise.all(opening)) {
    assert.deepEqual(opened.lemmatize(["lief"]), ["laufen"]);
  }
});

test("it reads the archives of each released format", async () => {
  const path = (...names) => join(root, "fixtures/format", ...names);
  let compared = 0;
  for (const version of readdirSync(path()).filter((name) => /^\d/.test(name))) {
    for (const answers of readdirSync(path(version)).filter((name) => name.endsWith(".answers"))) {
      const file = path(version, answers.replace(".answers", ".iblx"));
      const opened = await Lexicon.open(readFileSync(file));
      const table = run("ibl-dump", file, "table", "--select", opened.keys[0]).split("\n");
      for (const word of [...new Set(table)].filter((word) => /^\p{L}+$/u.test(word)).slice(0, 5)) {
        const { results: entries } = JSON.parse(run("ibl-lookup", file, word, "--format", "json"));
        const structures = (found) => found.map((entry) => entry.structure);
        assert.deepEqual(structures(opened.lookup(word)), structures(entries), `${word} in ${file}`);
        compared += entries.length;
      }
    }
  }
  assert.ok(compared > 20);
});

test("what is no archive is refused", async () => {
  const changed = Uint8Array.from(bytes, (byte, at) => (at % 1000 === 999 ? ~byte : byte));
  await assert.rejects(Lexicon.open(new Uint8Array()), failure("format", /empty/));
  await assert.rejects(Lexicon.open(new Blob(["<!doctype html> Not found"])), failure("format", /not an/));
  await assert.rejects(Lexicon.open(bytes.subarray(0, 5000)), failure("format", /5000/));
  await assert.rejects(Lexicon.open(changed), failure("format", /checksum/));
  await assert.rejects(Lexicon.open("german.iblx"), /TypeError: archive must be the bytes/);
});

test("a wrong argument is named", () => {
  assert.throws(() => lexicon.lemmatize("Haus"), /TypeError: words must be an array of strings, not string/);
  assert.throws(() => lexicon.lemmatize(["a", null]), /TypeError: words\[1\] must be a string, not null/);
  assert.throws(() => lexicon.analyze(), /TypeError: text must be a string/);
  assert.throws(() => lexicon.analyze("a", 3), /TypeError: options must be an object/);
  for (const top of [0, -1, 1.5, Number.NaN]) {
    assert.throws(() => lexicon.analyze("a", { top }), /RangeError: top must be a whole number from 1/);
  }
  assert.throws(() => lexicon.forms("Haus"), /TypeError: token must be a result of analyze/);
  assert.throws(() => lexicon.lookup("a", { filter: "" }), /TypeError: there is no option `filter`/);
  assert.throws(() => lexicon.lookup("a", { key: "syn^cat" }), failure("query", /is not a key/));
  assert.throws(() => lexicon.lookup("a", { where: "syn^cat =" }), failure("query", /column 9/));
});

test("the deepest description is answered, and a deeper one refused", () => {
  const nested = (depth) => `${"(syn^cat = v or ".repeat(depth)}syn^cat = n${")".repeat(depth)}`;
  assert.equal(lexicon.lookup("Häusern", { where: nested(198) }).length, 1);
  assert.throws(() => lexicon.lookup("Häusern", { where: nested(9999) }), failure("query", /nesting depth/));
});

test("an entry that is too deep for the stack is a limit, and the lexicon goes on", async () => {
  const shallow = await Lexicon.open(readFileSync(archive("shallow.iblx", nestedSource(510))));
  assert.ok(JSON.stringify(shallow.lookup("deep")).includes('"end"'));

  const deep = await Lexicon.open(readFileSync(archive("deep.iblx", nestedSource(9900))));
  for (let round = 0; round < 3; round++) {
    assert.throws(() => deep.lookup("deep"), failure("limit", /more stack/));
    assert.equal(deep.lookup("flat")[0].word, "flat");
  }
});

test("the types accept right use and refuse wrong use", () => {
  writeFileSync(
    join(folder, "use.ts"),
    `import { IblError, Lexicon, type Token } from "ibl-lexicon";
     const lexicon = await Lexicon.open(new Uint8Array());
     const tokens: Token[] = lexicon.analyze("a", { top: 2 });
     const lemmas: string[] = tokens.map((token) => token.readings[0].lemma);
     const atoms: string[] | undefined = lexicon.structure(tokens[0])?.features?.syn.atoms;
     const isLimit = (error: unknown) => error instanceof IblError && error.kind === "limit";
     // @ts-expect-error
     lexicon.analyze(["a"]);
     // @ts-expect-error
     const tag: string = tokens[0].readings[0].tag;`,
  );
  assert.equal(run("tsc", "--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "use.ts"), "");
});

for (const page of ["docs/browser.md", "crates/ibl-wasm/README.md"]) {
  test(`the example in ${page} prints what its comments show`, () => {
    const blocks = [...readFileSync(join(root, page), "utf8").matchAll(/^```js\n(.*?)^```/gms)];
    const source = blocks.map((block) => block[1]).join("");
    const shown = [...source.matchAll(/\/\/ (.*\n)/g)].map((comment) => comment[1]).join("");
    writeFileSync(join(folder, "example.js"), source);
    copyFileSync(german, join(folder, "german.iblx"));
    assert.notEqual(shown, "");
    assert.equal(run(process.execPath, "example.js"), shown);
  });
}
