// The page, opened from its file in a browser that is offline.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, beforeEach, test } from "node:test";
import axe from "axe-core";
import { address, launch } from "./browser.js";
import { archive, folder, german, install, nestedSource, root, run } from "./support.js";

const browser = await launch();
after(() => browser.close());

let page;
let requests;
let complaints;

beforeEach(async () => {
  page = await browser.newPage({ offline: true });
  page.setDefaultTimeout(180_000);
  requests = [];
  complaints = [];
  page.on("request", (request) => requests.push(request.url()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => complaints.push(message.text()));
  await page.goto(address);
  await page.locator("#word").waitFor();
});

// Whatever a test does, the page asks for nothing, and neither throws nor runs into its own policy.
afterEach(async () => {
  await page.close();
  assert.deepEqual(requests.slice(1), []);
  assert.deepEqual(complaints, []);
});

const texts = (selector) => page.locator(selector).allTextContents();
const textOf = (selector) => page.locator(selector).textContent();
const type = (text) => page.getByLabel("Text", { exact: true }).fill(text);
const opened = (name) => page.getByRole("status").filter({ hasText: name }).waitFor();

function tables() {
  return page
    .locator("#paradigm table")
    .evaluateAll((all) =>
      all.map((table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent).join("|"))),
    );
}

async function drop(name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
      return transfer;
    },
    [name, Buffer.from(bytes).toString("base64")],
  );
  await page.dispatchEvent("body", "dragover", { dataTransfer });
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

async function dropSource(source, name = "own.iblx") {
  await drop(name, readFileSync(archive("own.iblx", source)));
  await opened(name);
}

test("it starts with a compound, its paradigm and its matrix", async () => {
  assert.equal(await textOf("#chosen"), "Gartenhäusern");
  assert.equal((await texts("#readings .origin"))[0], "compound: Garten + häusern");
  const [table] = await tables();
  assert.equal(table[0], "|sg|pl");
  assert.equal(table.length, 5);
  assert.ok(table.includes("nom|Gartenhaus|Gartenhäuser"));
  assert.deepEqual(await texts("#paradigm .current"), ["Gartenhäusern"]);
  assert.deepEqual(await texts("#matrix dt:text-is('case') + dd"), ["dat"]);
});

test("it lemmatises at each keystroke, and follows the word that is being typed", async () => {
  await type("");
  assert.ok(await page.locator("#word").isHidden());
  await page.keyboard.type("Er lief");
  assert.equal((await texts("#tokens .lemma"))[1], "laufen");
  await page.keyboard.type("erte. ");
  assert.deepEqual((await texts("#tokens .lemma")).slice(1), ["liefern", "."]);
  assert.equal(await textOf("#chosen"), "lieferte");
});

test("after a change in the middle, each token still leads to its own word", async () => {
  await type("Hunde sehen Katzen oft");
  await type("Hunde liefen und sehen Katzen oft");
  await type("Hunde liefen Katzen oft");
  assert.deepEqual(await texts("#tokens .lemma"), ["Hund", "laufen", "Katze", "oft"]);
  await page.getByRole("radio", { name: "Katzen Katze" }).click();
  assert.equal(await textOf("#chosen"), "Katzen");
});

test("a verb's rows are in the order of the persons", async () => {
  await type("lief");
  const past = (await tables()).flat().filter((row) => row.includes("past ind"));
  assert.deepEqual(past, ["1 past ind|lief|liefen", "2 past ind|liefst|lieft", "3 past ind|lief|liefen"]);
});

test("its lemmas are those of ibl-analyze", async () => {
  const text = readFileSync(join(root, "fixtures/fronts/text.txt"), "utf8");
  await type(text);
  const printed = run("ibl-analyze", german, "--format", "json", await page.locator("#text").inputValue());
  const tokens = printed.trimEnd().split("\n").map(JSON.parse);
  assert.deepEqual(
    await texts("#tokens .lemma"),
    tokens.map((token) => token.readings[0].lemma),
  );
});

test("the keyboard alone reaches a word, another reading and the file chooser", async () => {
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.type("Wir sehen sein Haus");
  await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await textOf("#chosen"), "sein");

  await page.keyboard.press("Tab");
  const categories = (await texts("#readings .tag")).map((tag) => tag.split("+")[0]);
  assert.ok(new Set(categories).size > 1);
  for (const category of categories) {
    assert.equal((await texts("#matrix dt:text-is('cat') + dd"))[0], category);
    assert.equal((await textOf("#paradigm")).includes("war"), category === "v");
    await page.keyboard.press("ArrowDown");
  }

  const chooser = page.waitForEvent("filechooser");
  for (let step = 0; step < 3; step++) {
    await page.keyboard.press("Shift+Tab");
  }
  await page.keyboard.press("Enter");
  await (await chooser).setFiles(join(root, "fixtures/format/1.1/rules.iblx"));
  await opened("rules.iblx");
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Enter");
  await opened("German example");
  assert.equal(await page.evaluate(() => document.activeElement.id), "open");
});

test("a dropped lexicon answers, and a bad file leaves it open", async () => {
  run("ibl-build", join(root, "fixtures/turkish/turkish.ibl"), "-o", "turkish.iblx");
  await type("evlerde");
  await drop("turkish.iblx", readFileSync(join(folder, "turkish.iblx")));
  await opened("turkish.iblx");
  assert.deepEqual(await texts("#tokens .lemma"), ["ev"]);

  await drop("notes.txt", "These are notes, and long enough to have a header if they were an archive.");
  await page.getByRole("alert").filter({ hasText: "Cannot open notes.txt: this is text" }).waitFor();
  await type("evler");
  assert.deepEqual(await texts("#tokens .lemma"), ["ev"]);
  assert.equal(await textOf("#error"), "");
});

test("markup in the text, in a lexicon and in a file's name stays text", async () => {
  const markup = "<mark>&amp;</mark>";
  await dropSource(
    `type syn = [tag: string]. type entry = [form: string, lemma: string, syn: syn]. root entry.
     word w main form = "w" | "${markup}", lemma = "${markup}", syn^tag = "<mark>".`,
    "<mark>.iblx",
  );
  await type(`${markup} w`);
  for (const view of ["#tokens", "#readings", "#paradigm", "#matrix"]) {
    assert.ok((await textOf(view)).includes(markup), view);
  }
  await drop("<mark>.txt", "");
  await page.getByRole("alert").filter({ hasText: "<mark>.txt" }).waitFor();
  assert.equal(await page.locator("mark").count(), 0);
});

test("the matrix shows lists, sharing, alternatives and waiting predicates", async () => {
  await dropSource(`type x = {a, b}. type entry = [form: string, s: string, t: string, p: x, q: x, l: list(x)].
    root entry. word w main form = "w", concat(s, "e", t), l = <p, b, ...>, (p = a, q = b or p = b, q = a).`);
  await type("w");
  const shown = await textOf("#matrix");
  for (const part of ['"w"', "⟨1,b·_⟩", "∨", 'waiting concat(^s, "e", ^t)']) {
    assert.ok(shown.includes(part), `${part} in ${shown}`);
  }
});

test("a deep matrix is cut short, and one that passes a limit gets an error", async () => {
  await type("deep");
  await dropSource(nestedSource(300), "shallow.iblx");
  assert.match(await textOf("#matrix"), /…/);
  await dropSource(nestedSource(9900), "deep.iblx");
  assert.match(await textOf("#word"), /Cannot show it: this needs more stack/);
  await type("flat");
  assert.match(await textOf("#matrix"), /"flat"/);
});

test("every form of a verb and of an adjective has a cell", async () => {
  const { Lexicon } = await install();
  const lexicon = await Lexicon.open(readFileSync(german));
  for (const word of ["lief", "schöneren", "dem"]) {
    await type(word);
    const cells = (await texts("#paradigm td")).flatMap((cell) => cell.split(", ")).filter(Boolean);
    const forms = lexicon.forms(lexicon.analyze(word)[0]);
    assert.deepEqual(cells.sort(), [...new Map(forms.map(({ form, tag }) => [form + tag, form])).values()].sort());
  }
});

test("a long text is cut between words, and the page says so", async () => {
  await type("Häusern ".repeat(20_000));
  assert.deepEqual(new Set(await texts("#tokens .lemma")), new Set(["Haus"]));
  assert.match(await textOf("#hint"), /Only the first 10,000 characters/);
});

test("at a width of 320 pixels the page does not scroll sideways", async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  for (const text of ["Gartenhäusern", "schöneren", "gab", `${"Donau".repeat(40)}schiffen`]) {
    await type(text);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320, text);
  }
});

test("axe finds no barrier, in light or in dark", async () => {
  await page.evaluate(axe.source);
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => globalThis.axe.run());
    assert.deepEqual(
      violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      [],
    );
  }
});
