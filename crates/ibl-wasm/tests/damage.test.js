// WebAssembly is the one target whose addresses have 32 bits, so sums of damaged numbers may overflow only here.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { install, root, run } from "./support.js";

const { Lexicon } = await install();

function ask(lexicon, words) {
  for (const token of lexicon.analyze(words.join(" "), { top: 2 })) {
    lexicon.forms(token);
    lexicon.structure(token);
  }
  for (const word of words) {
    lexicon.lookup(word, { key: lexicon.keys.at(-1) });
  }
}

for (const name of ["small", "rules"]) {
  test(`no changed byte of ${name}.iblx makes the module trap`, async () => {
    run("ibl-build", join(root, `fixtures/trust/${name}.ibl`), "-o", "sound.iblx");
    const forms = [...new Set(run("ibl-dump", "sound.iblx", "table", "--select", "form").trim().split("\n"))];
    const words = [...forms.slice(0, 3), ...forms.slice(-2), forms[0].toUpperCase(), `bl${forms[1]}`];
    const copies = run("python3", join(root, "tools/damaged_copies.py"), "sound.iblx").trim().split("\n");
    let answered = 0;
    for (const [number, copy] of copies.entries()) {
      try {
        ask(await Lexicon.open(Buffer.from(copy, "base64")), words);
        answered += 1;
      } catch (error) {
        assert.ok(["format", "query", "limit"].includes(error.kind) && !error.cause, `copy ${number}: ${error}`);
      }
    }
    assert.ok(answered > 0 && answered < copies.length);
  });
}
