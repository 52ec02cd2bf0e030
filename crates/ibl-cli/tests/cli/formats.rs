//! The output formats of `ibl-lookup`.

use crate::support::{Folder, NOUNS};
use serde_json::{Value, json};

const SHEEP: &str = r#"
type num = {sg, pl}. type case = {nom, gen, acc}. type cat = {n, v}. type bool = {+, -}.
type agr = [num: num, case: case]. type object = [agr: agr, cat: cat].
type syn = [cat: cat, agr: agr, count: bool, object: object].
type entry = [form: string, lemma: string, syn: syn]. root entry.
word sheep main form = "sheep", lemma = form, syn = [cat: n, count: +, agr: [case: nom | acc], object: [cat: v]].
word twin main form = "sheep", lemma = form, syn = [cat: n, agr: [case: nom]].
"#;

/// Words and tags that are made of the formats' own marks.
const MARKS: &str = r##"
type entry = [form: string, lemma: string, note: string]. root entry.
word a main form = "a\" b\\", lemma = "C++ \"x\"", note = "#1 <y>\"".
word b main form = "*^$/", lemma = "<x>", note = "?".
word c main form = "\"", lemma = "\"", note = "a\tb\nc".
"##;

fn lookup(folder: &Folder, arguments: &str, input: &str) -> String {
    folder
        .pipe(input, &format!("lookup l.iblx {arguments}"))
        .ok()
}

fn json_lines(output: &str) -> Vec<Value> {
    output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn by_default_a_reading_is_the_lemma_and_the_known_atoms_of_syn_once() {
    let folder = Folder::with_lexicon(SHEEP);
    let output = |format| lookup(&folder, &format!("--format {format}"), "sheep\n\nwolf\n");
    assert_eq!(
        output("flookup"),
        "sheep\tsheep+n+nom\nsheep\tsheep+n+acc\n\n\t+?\n\nwolf\t+?\n\n"
    );
    assert_eq!(
        output("cg"),
        "\"<sheep>\"\n\t\"sheep\" n nom\n\t\"sheep\" n acc\n\n\"<wolf>\"\n\t\"wolf\" ?\n"
    );
    assert_eq!(
        output("apertium"),
        "^sheep/sheep<n><nom>/sheep<n><acc>$\n\n^wolf/*wolf$\n"
    );
}

#[test]
fn by_default_a_reading_from_a_table_has_the_tables_tag() {
    let folder = Folder::new();
    folder.write("t.tsv", "hús\thússins\tN;GEN(DEF;SG)\n");
    folder
        .run(
            "build",
            &["t.tsv", "--columns", "lemma,form,tag", "-o", "l.iblx"],
        )
        .ok();
    assert_eq!(
        lookup(&folder, "--format flookup", "hússins"),
        "hússins\thús+N;GEN(DEF;SG)\n\n"
    );
    assert_eq!(
        lookup(&folder, "--format apertium", "hússins"),
        "^hússins/hús<N><GEN(DEF;SG)>$\n"
    );
}

#[test]
fn without_a_lemma_a_reading_has_the_words_name_or_its_form() {
    let bare = Folder::with_lexicon(
        r#"type entry = [form: string]. root entry. word be main form = "is"."#,
    );
    assert_eq!(lookup(&bare, "--format flookup", "is"), "is\tbe\n\n");
    let open = Folder::with_lexicon(&format!("{NOUNS} word be main form = \"is\", num = sg."));
    assert_eq!(
        lookup(&open, "--format flookup --fold-case", "IS"),
        "IS\tis+sg\n\n"
    );
}

#[test]
fn each_format_escapes_its_own_marks() {
    let folder = Folder::with_lexicon(MARKS);
    let output = |format| {
        let output = lookup(
            &folder,
            &format!("--select lemma,note --format {format}"),
            "a\" b\\\n*^$/\n\"\n[\0\t\n",
        );
        output
            .lines()
            .filter(|line| !line.is_empty())
            .map(|line| line.replace('\t', "→"))
            .collect::<Vec<_>>()
    };
    let flookup = [
        r##"a" b\\→C\+\+ "x"+#1 <y>""##,
        r"*^$/→<x>+\?",
        r#""→"+a\tb\nc"#,
        r"[\u{0}\t→+?",
    ];
    assert_eq!(output("flookup"), flookup);
    let cg = [
        [r#""<a\" b\\>""#, r##"→"C++ \"x\"" \#1\ <y>\""##],
        [r#""<*^$/>""#, r#"→"\<x>" ?"#],
        [r#""<">""#, r#"→""" a\tb\nc"#],
        [r#""<[\u{0}\t>""#, r#"→"[\u{0}\t" ?"#],
    ];
    assert_eq!(output("cg"), cg.concat());
    let apertium = [
        r#"^a" b\\/C\+\+ "x"<#1 \<y\>">$"#,
        r"^\*\^\$\//\<x\><?>$",
        r#"^"/"<a�b�c>$"#,
        r"^\[��/*\[��$",
    ];
    assert_eq!(output("apertium"), apertium);
    let answers = json_lines(&output("json").join("\n"));
    assert_eq!(
        answers[2]["results"][0]["rows"],
        json!([{"lemma": "\"", "note": "a\tb\nc"}])
    );
    assert_eq!(answers[3], json!({"query": "[\0\t", "results": []}));
}

#[test]
fn json_rows_have_the_matched_value_and_null_for_what_is_open() {
    let output = lookup(
        &Folder::with_lexicon(SHEEP),
        "--format json --fold-case --select syn^count",
        "Sheep",
    );
    let result =
        |word, count: Value| json!({"word": word, "key": "sheep", "rows": [{"syn^count": count}]});
    let results = [result("sheep", json!("+")), result("twin", Value::Null)];
    assert_eq!(
        json_lines(&output),
        [json!({"query": "Sheep", "results": results})]
    );
}

#[test]
fn json_keeps_types_sharing_value_sets_lists_disjunctions_and_waiting_predicates() {
    let folder = Folder::with_lexicon(
        r#"type case = {nom, gen, acc}. type num = {sg, pl}. type head = []. type noun inherit head = [].
        type agr = [case: case, num: num].
        type entry = [form: string, lemma: string, head: head, case: case, agr: agr, cases: list(case), a: string, b: string].
        root entry.
        word w main form = "w", lemma = form, head = noun, case = nom | acc, cases = <gen, ...>, concat(a, "s", b),
            agr = [case: nom, num: sg] | [case: gen, num: pl]."#,
    );
    let answer = &json_lines(&lookup(&folder, "--format json", "w"))[0];
    let entry = &answer["results"][0]["structure"];
    let features = &entry["features"];
    let shared = json!({"type": "string", "tag": 1, "string": "w"});
    assert_eq!(entry["type"], json!("entry"));
    assert_eq!(features["form"], shared);
    assert_eq!(features["lemma"], shared);
    assert_eq!(
        features["head"],
        json!({"type": "head", "types": ["noun"], "features": {}})
    );
    assert_eq!(
        features["case"],
        json!({"type": "case", "atoms": ["nom", "acc"]})
    );
    let members = json!([{"type": "case", "atoms": ["gen"]}]);
    assert_eq!(
        features["cases"],
        json!({"type": "list(case)", "members": members, "rest": {"type": "list(case)"}})
    );
    let alternatives = features["agr"]["disjunctions"][0].as_array().unwrap();
    let pair = |agr: &Value| {
        format!(
            "{}{}",
            agr["features"]["case"]["atoms"], agr["features"]["num"]["atoms"]
        )
    };
    let mut pairs: Vec<_> = alternatives.iter().map(pair).collect();
    pairs.sort();
    assert_eq!(pairs, [r#"["gen"]["pl"]"#, r#"["nom"]["sg"]"#]);
    let operands = json!([{"path": "a"}, {"string": "s"}, {"path": "b"}]);
    assert_eq!(
        entry["waiting"],
        json!([{"predicate": "concat", "negated": false, "operands": operands}])
    );
}

#[test]
fn bad_lines_get_one_answer_each_in_every_format() {
    let folder = Folder::with_lexicon(SHEEP);
    let input = [
        b"\xEF\xBB\xBFsh\xFFp\r\ns\0p\n",
        "x".repeat(1 << 20).as_bytes(),
        b"\nSHEEP",
    ]
    .concat();
    for (format, unknown) in [
        ("json", "[]}\n"),
        ("flookup", "\t+?\n"),
        ("cg", "\" ?\n"),
        ("apertium", "/*"),
    ] {
        let ran = folder.feed(
            "lookup",
            &["l.iblx", "--fold-case", "--fuzzy", "1", "--format", format],
            &input,
        );
        assert_eq!(ran.stderr.lines().count(), 1);
        let output = ran.ok();
        assert!(
            output.matches(unknown).count() == 3 && output.contains("sheep"),
            "{format}"
        );
    }
}
