//! The reader's API on a small lexicon.

use ibl::{Entries, ErrorKind, Lexicon, Path, Query, Value, Worker};
use ibl_compile::{Options, Sources, compile};

const SOURCE: &str = r#"
type case = {nom, gen, dat, acc}.
type num = {sg, pl}.
type agr = [case: case, num: num].
type entry = [form: string, lemma: string, plural: string, note: string, agr: agr].
root entry. key form. key lemma.
mapping umlaut last "au" -> "äu", "a" -> "ä".
define oblique = gen | dat.
class noun
  default concat(lemma, "e", plural)
  variant form = lemma, agr = [num: sg, case: ~gen]
  variant (concat(lemma, "s", form) or concat(lemma, "es", form)), agr = [num: sg, case: gen]
  variant form = plural, (agr = [num: pl, case: nom | acc] or agr = [num: pl, case: gen], note = "rare")
  variant concat(plural, "n", form), agr = [num: pl, case: dat].
word Tag inherit noun main lemma = "Tag".
word Hund inherit noun main lemma = "Hund".
word Haus inherit noun main lemma = "Haus", plural = "Häuser".
"#;
const WORDS: [&str; 9] = [
    "Tag",
    "Tage",
    "Tages",
    "Tags",
    "Hunden",
    "Häuser",
    "Ha\u{308}usern",
    "Katze",
    "",
];

fn build(source: &str) -> Lexicon {
    let build = compile(
        &Sources::from_text("nouns.ibl", source),
        &Options::default().check(true),
    )
    .unwrap();
    Lexicon::from_bytes(build.bytes()).unwrap()
}

fn strings(entries: Entries<'_>, path: &Path) -> Vec<String> {
    entries
        .map(|entry| entry.get(path).unwrap().as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn a_warm_lookup_allocates_nothing() {
    let lexicon = build(SOURCE);
    let paths = ["form", "lemma", "note", "agr^case", "agr^num"];
    let selection = lexicon.select(&paths).unwrap();
    let paths = paths.map(|path| lexicon.path(path).unwrap());
    let filtered = |filter| lexicon.query().filter(filter).unwrap();
    let queries = [
        lexicon.query(),
        lexicon.query().plans(false),
        lexicon.query().key("lemma").unwrap(),
        filtered("agr^case = @oblique"),
        filtered(r#"ends_with(lemma, "g"), (agr^num = pl or agr^case = gen)"#),
    ];
    let mut worker = lexicon.worker();
    let mut pass = || {
        let mut rows = 0;
        for query in &queries {
            worker.look_ahead(query, &WORDS);
            for word in WORDS {
                for entry in worker.find(query, word).unwrap() {
                    for path in paths.iter() {
                        entry.get(path).unwrap();
                    }
                    entry.rows(&selection, |_| rows += 1).unwrap();
                    assert!(!entry.word().unwrap().is_empty());
                }
            }
        }
        rows
    };
    let rows = pass();
    let _ = pass();
    assert!(rows > 40);
    assert_eq!(
        allocation_counter::measure(|| assert_eq!(pass(), rows)).count_total,
        0
    );
}

#[test]
fn values_are_definite_one_of_several_or_open() {
    let lexicon = build(SOURCE);
    let mut worker = lexicon.worker();
    let entry = worker.lookup("Häuser").unwrap().next().unwrap();
    let get = |path| entry.get(&lexicon.path(path).unwrap()).unwrap();
    assert_eq!(
        (entry.word().unwrap(), entry.key()),
        ("Haus", Some("Häuser"))
    );
    assert_eq!(
        (get("plural"), get("agr^num"), get("note")),
        (Value::String("Häuser"), Value::Atom("pl"), Value::Open)
    );
    assert_eq!(get("agr^case"), Value::OneOf(&["nom", "acc", "gen"]));
}

#[test]
fn a_result_is_narrowed_to_its_key_and_its_filter() {
    let lexicon = build(SOURCE);
    let mut worker = lexicon.worker();
    let path = |path| lexicon.path(path).unwrap();
    for form in ["Tags", "Hundes"] {
        assert_eq!(strings(worker.lookup(form).unwrap(), &path("form")), [form]);
    }
    let oblique = lexicon.query().filter("agr^case = @oblique").unwrap();
    assert_eq!(
        strings(worker.find(&oblique, "Tage").unwrap(), &path("note")),
        ["rare"]
    );
}

#[test]
fn a_filter_on_strings_is_decided_for_each_word() {
    let lexicon = build(SOURCE);
    let mut worker = lexicon.worker();
    let query = lexicon.query().filter(r#"umlaut(lemma, "Täg")"#).unwrap();
    assert_eq!(
        ["Tage", "Hunde", "Tage"].map(|word| worker.find(&query, word).unwrap().len()),
        [1, 0, 1]
    );
}

#[test]
fn looking_ahead_changes_no_answer_whatever_follows() {
    let lexicon = build(SOURCE);
    let by_form = lexicon.query();
    let by_lemma = lexicon.query().key("lemma").unwrap();
    let answers = |worker: &mut Worker, query: &Query| {
        WORDS.map(|word| format!("{:?}", worker.find(query, word)))
    };
    let mut worker = lexicon.worker();
    let wanted = answers(&mut worker, &by_form);
    for (query, announced) in [
        (&by_form, &WORDS[..]),
        (&by_form, &WORDS[1..]),
        (&by_lemma, &WORDS[..]),
    ] {
        worker.look_ahead(query, announced);
        assert_eq!(answers(&mut worker, &by_form), wanted);
    }
}

#[test]
fn an_entry_can_be_read_while_its_rows_are_visited() {
    let lexicon = build(SOURCE);
    let mut worker = lexicon.worker();
    let case = lexicon.path("agr^case").unwrap();
    let entry = worker.lookup("Tag").unwrap().next().unwrap();
    let mut seen = Vec::new();
    entry
        .rows(&lexicon.select(&["agr^case"]).unwrap(), |_| {
            seen.push(entry.get(&case).unwrap())
        })
        .unwrap();
    assert_eq!(seen, [Value::OneOf(&["nom", "dat", "acc"]); 3]);
}

#[test]
fn a_path_or_query_of_another_lexicon_is_refused() {
    let lexicon = build(SOURCE);
    let other = build(&SOURCE.replace("Hund", "Arm"));
    let mut worker = lexicon.worker();
    assert_eq!(
        worker.find(&other.query(), "Tag").unwrap_err().kind(),
        ErrorKind::Query
    );
    let entry = worker.lookup("Tag").unwrap().next().unwrap();
    assert_eq!(
        entry.get(&other.path("lemma").unwrap()).unwrap_err().kind(),
        ErrorKind::Query
    );
}

#[test]
fn a_filter_finds_macros_in_every_block() {
    let macros: String = (0..300)
        .map(|n| format!("define m{n} = {}.", ["sg", "pl"][n % 2]))
        .collect();
    let lexicon = build(&format!("{SOURCE}{macros}"));
    for n in 0..300 {
        let query = lexicon.query().filter(&format!("agr^num = @m{n}")).unwrap();
        assert_eq!(lexicon.worker().find(&query, "Tage").unwrap().len(), n % 2);
    }
}

#[test]
fn the_direct_way_writes_the_rows_of_the_entries_or_nothing() {
    let long = "x".repeat(40);
    let odd = [
        "_",
        r"a\tb",
        r"a\\",
        r"a\nb",
        &long,
        &format!(r"{long}\\"),
        &long.repeat(2),
    ];
    let mut source = SOURCE.to_owned();
    for (number, lemma) in odd.iter().enumerate() {
        source += &format!(
            r#"word w{number} inherit noun main lemma = "{lemma}", plural = "plain{number}"."#
        );
    }
    let lexicon = build(&source);
    let query = lexicon.query();
    let mut worker = lexicon.worker();
    let mut words: Vec<String> = WORDS.map(String::from).into();
    let form = lexicon.select(&["form"]).unwrap();
    for word in 0..lexicon.words() {
        for entry in worker.word(word, &query).unwrap() {
            entry
                .rows(&form, |row| words.extend(row[0].map(String::from)))
                .unwrap();
        }
    }
    let mut direct = 0;
    for paths in [
        &["lemma", "agr^case"][..],
        &["lemma"],
        &["agr^num", "lemma"],
        &["plural", "note"],
    ] {
        let selection = lexicon.select(paths).unwrap();
        for group in words.chunks(Worker::LOOK_AHEAD).cycle().take(9) {
            worker.look_ahead(&query, group);
            for word in group {
                let mut found = Vec::new();
                let is_written =
                    worker.write_directly(&query, &selection, word.as_bytes(), &mut found);
                let mut prefix = Vec::new();
                ibl::tsv::push_escaped(&mut prefix, word.as_bytes());
                prefix.push(b'\t');
                let mut wanted = Vec::new();
                for entry in worker.find(&query, word).unwrap().filter(|_| is_written) {
                    entry.write_rows(&selection, &prefix, &mut wanted).unwrap();
                }
                assert_eq!(
                    String::from_utf8(found),
                    String::from_utf8(wanted),
                    "{word}"
                );
                for entry in worker.find(&query, word).unwrap() {
                    entry.rows(&selection, |_| {}).unwrap();
                }
                direct += usize::from(is_written);
            }
        }
    }
    assert!(direct > 20, "{direct}");
}
