//! Tokens to ranked readings, with small lexicons of invented and everyday words.

use ibl::Lexicon;
use ibl_analyze::{Analyzer, Hidden, Origin, Place, Reading, Stack, Worker};
use ibl_compile::{Corpus, Options, Partition, Sources};

const GRAMMAR: &str = r#"
type pos = {n, v}. type num = {sg, pl}. type tense = {pres, past}.
type entry = [form: string, lemma: string, stem: string, ending: string, pos: pos, num: num, tense: tense].
root entry. key form. key lemma.
mapping umlaut last "au" -> "äu", "a" -> "ä", "o" -> "ö".
class noun main pos = n variant num = sg, form = lemma variant num = pl, concat(stem, ending, form).
class s inherit noun main stem = lemma, ending = "s".
class en inherit noun main stem = lemma, ending = "en".
class er inherit noun main umlaut(lemma, stem), ending = "er".
class verb main pos = v, concat(stem, "en", lemma)
  variant tense = pres, form = lemma variant tense = past, concat("ge", stem, "t", form).
"#;

/// Source with the given words. Each is its class and its lemma.
fn source(words: &[(&str, &str)]) -> String {
    let mut source = GRAMMAR.to_owned();
    for (class, lemma) in words {
        source += &format!("word \"{lemma}/{class}\" inherit {class} main lemma = \"{lemma}\".\n");
    }
    source
}

fn build(source: &str, options: Options) -> Lexicon {
    let sources = Sources::from_text("test.ibl", source);
    let build = ibl_compile::compile(&sources, &options).unwrap_or_else(|error| panic!("{error}"));
    Lexicon::from_bytes(build.bytes()).unwrap()
}

const GERMAN: [(&str, &str); 14] = [
    ("er", "Haus"),
    ("er", "Dach"),
    ("er", "Wald"),
    ("er", "Dorf"),
    ("er", "Waldhaus"),
    ("er", "Arbeitsdorf"),
    ("en", "Arbeit"),
    ("en", "Uhr"),
    ("en", "Hausuhr"),
    ("s", "Auto"),
    ("s", "Kino"),
    ("verb", "machen"),
    ("verb", "sagen"),
    ("verb", "lachen"),
];

fn german() -> Analyzer {
    Analyzer::new(build(&source(&GERMAN), Options::default())).unwrap()
}

fn nouns(lemmas: &[&str], more: &str) -> Worker {
    let words: Vec<_> = lemmas.iter().map(|&lemma| ("s", lemma)).collect();
    let lexicon = build(&(source(&words) + more), Options::default());
    Analyzer::new(lexicon).unwrap().worker()
}

fn best(worker: &mut Worker, token: &str, place: Place) -> Reading {
    let best = worker.analyze(token, place, 1).unwrap()[0].clone();
    assert_eq!(worker.analyze(token, place, usize::MAX).unwrap()[0], best);
    assert_eq!(worker.lemma(token, place).unwrap(), best.lemma());
    best
}

/// The best row without its token, and with spaces for tabs.
fn row(worker: &mut Worker, token: &str) -> String {
    let row = best(worker, token, Place::Alone).to_string();
    row.split_once('\t').unwrap().1.replace('\t', " ")
}

fn forms(worker: &mut Worker, token: &str) -> Vec<String> {
    let reading = best(worker, token, Place::Alone);
    let forms = worker.forms(&reading).unwrap();
    forms.iter().map(|form| form.form().into()).collect()
}

#[test]
fn each_origin_gives_its_lemma() {
    let worker = &mut german().worker();
    assert_eq!(row(worker, "Häuser"), "Haus n+pl listed");
    assert_eq!(row(worker, "HÄUSER"), "Haus n+pl variant");
    assert_eq!(row(worker, "Autodächer"), "Autodach n+pl compound");
    assert_eq!(row(worker, "gewagt"), "wagen v+past guess");
    assert_eq!(row(worker, "1984"), "1984 _ token");
    assert_eq!(row(worker, "中文"), "中文 _ token");
    assert_eq!(
        row(worker, "https://kino.example/autos"),
        "https://kino.example/autos _ token"
    );
}

#[test]
fn a_guess_and_a_compound_are_whole_words() {
    let analyzer = german();
    let worker = &mut analyzer.worker();
    assert_eq!(forms(worker, "Fächer"), ["Fach", "Fächer"]);
    assert_eq!(forms(worker, "gewagt"), ["wagen", "gewagt"]);
    assert_eq!(forms(worker, "Autodach"), ["Autodach", "Autodächer"]);

    let stem = analyzer.stack().base().path("stem").unwrap();
    for (token, wanted) in [("Fächer", "Fäch"), ("Kinodächer", "Kinodäch")] {
        let reading = best(worker, token, Place::Alone);
        let entry = worker.entry(&reading).unwrap().unwrap();
        assert_eq!(entry.get(&stem).unwrap().as_str(), Some(wanted));
    }
}

#[test]
fn guessing_works_in_a_partitioned_archive() {
    let options = Options::default().partition(Partition::Named(vec!["noun".into()]));
    let worker = &mut Analyzer::new(build(&source(&GERMAN), options))
        .unwrap()
        .worker();
    assert_eq!(forms(worker, "Fächer"), ["Fach", "Fächer"]);
}

#[test]
fn filters_and_selections_apply_to_every_origin() {
    let analyzer = german().select(&["lemma", "stem", "num"]).unwrap();
    let worker = &mut analyzer.worker();
    assert_eq!(row(worker, "Dächer"), "Dach Däch pl listed");
    assert_eq!(row(worker, "Fächer"), "Fach Fäch pl guess");
    assert_eq!(row(worker, "Autodächer"), "Autodach Autodäch pl compound");
    assert_eq!(row(worker, "!"), "! _ _ token");

    let verbs = &mut german().filter("pos = v").unwrap().worker();
    assert_eq!(row(verbs, "uhren"), "uhren v+pres guess");
    assert_eq!(row(verbs, "Autodächer"), "Autodächer _ token");
    assert!(german().filter("pos = adverb").is_err());
    assert!(german().select(&["nothing"]).is_err());
}

#[test]
fn a_compound_shows_its_constituents_as_they_are_written() {
    let worker = &mut german().worker();
    let cases = [
        ("Waldarbeitsuhren", &["Wald", "arbeits", "uhren"][..]),
        ("Öko-Kinodächer", &["Öko", "Kino", "dächer"]),
        ("Öko-Häuser", &["Öko", "Häuser"]),
        ("KINODÄCHER", &["KINO", "DÄCHER"]),
        ("Kino\u{AD}da\u{308}cher", &["Kino\u{AD}", "da\u{308}cher"]),
    ];
    for (token, wanted) in cases {
        let readings = worker.analyze(token, Place::Alone, usize::MAX).unwrap();
        let compound = readings
            .iter()
            .find(|r| r.origin() == Origin::Compound)
            .expect(token);
        assert_eq!(compound.constituents().collect::<Vec<_>>(), wanted);
    }
}

#[test]
fn only_a_lexicon_with_compounds_cuts_words_unless_its_source_says_so() {
    let words = ["cat", "dog", "house", "boat"];
    assert_eq!(
        row(&mut nouns(&words, ""), "dogboats"),
        "dogboat n+pl guess"
    );
    assert_eq!(
        row(&mut nouns(&words, ""), "dog-boats"),
        "dog-boat n+pl compound"
    );
    assert_eq!(
        row(&mut nouns(&words, "compound."), "dogboats"),
        "dogboat n+pl compound"
    );
    assert_eq!(
        row(&mut nouns(&words, "compound none."), "dog-boats"),
        "dog-boat n+pl guess"
    );

    let linked = &mut nouns(&words, r#"compound link "e" -> "o" last num = pl."#);
    assert_eq!(row(linked, "housoboats"), "housoboat n+pl compound");
    assert_eq!(row(linked, "housoboat"), "housoboat n+sg guess");
    assert_eq!(row(linked, "houseboats"), "houseboat n+pl guess");
}

#[test]
fn wrong_statements_about_text_are_errors_with_their_place() {
    let cases = [
        ("compound. compound none.", "only one `compound`"),
        ("compound last colour = red.", "no feature `colour`"),
        (r#"spelling "" -> "x"."#, "left side"),
    ];
    for (definition, cause) in cases {
        let sources = Sources::from_text("test.ibl", source(&[]) + definition);
        let error = ibl_compile::compile(&sources, &Options::default()).unwrap_err();
        let message = &error.messages()[0];
        assert!(
            message.cause().contains(cause) && message.place().is_some(),
            "{error}"
        );
    }
}

#[test]
fn both_halves_inflect_where_the_language_has_no_closed_compounds() {
    let worker = &mut nouns(&["chou", "fleur", "chat"], "");
    assert_eq!(row(worker, "chous-fleurs"), "chou-fleur n+pl compound");
    assert_eq!(
        row(&mut german().worker(), "Autos-Kinos"),
        "Autos-Kino n+pl compound"
    );
}

#[test]
fn other_spellings_find_the_listed_word() {
    let listed = [
        "aujourd’hui",
        "co-op",
        "fish",
        "ёлка",
        "лю",
        "καλός",
        "Straße",
        "iPhone",
        "café",
        "cafe",
        "Œuvre",
    ];
    let worker = &mut nouns(&listed, r#"spelling "Oe" -> "Œ"."#);
    let cases = [
        ("aujourd'hui", "aujourd’hui"),
        ("Aujourdʼhui", "aujourd’hui"),
        ("co\u{2011}ops", "co-op"),
        ("\u{FB01}\u{AD}sh", "fish"),
        ("Елка", "ёлка"),
        ("лю\u{301}", "лю"),
        ("καλὸς", "καλός"),
        ("STRASSE", "Straße"),
        ("IPHONE", "iPhone"),
        ("fìsh", "fish"),
        ("Oeuvres", "Œuvre"),
    ];
    for (token, lemma) in cases {
        let reading = best(worker, token, Place::Inside);
        assert_eq!(
            (reading.lemma(), reading.origin()),
            (lemma, Origin::Variant),
            "{token}"
        );
    }
    assert_eq!(
        worker
            .analyze("cafe\u{301}", Place::Inside, 9)
            .unwrap()
            .len(),
        1
    );
    assert_eq!(best(worker, "físh", Place::Inside).lemma(), "fish");
    // The lexicon has this letter, so it is no stress mark.
    assert_ne!(
        best(worker, "aujourd’huié", Place::Inside).origin(),
        Origin::Variant
    );
}

#[test]
fn a_capital_is_a_sign_of_a_name_only_inside_a_sentence() {
    let worker = &mut nouns(&["cat", "hat", "dog", "bird"], "");
    assert_eq!(best(worker, "Wombats", Place::First).lemma(), "wombat");
    assert_eq!(best(worker, "Wombats", Place::Alone).lemma(), "wombat");
    assert_eq!(best(worker, "Yeats", Place::Inside).lemma(), "Yeats");
}

fn with_corpus(corpus: Corpus) -> Worker {
    let words = [("s", "len"), ("s", "lens"), ("s", "cat"), ("en", "lens")];
    let lexicon = build(&source(&words), Options::default().corpus(corpus));
    Analyzer::new(lexicon).unwrap().worker()
}

#[test]
fn a_corpus_ranks_lemmas_and_adds_its_own() {
    for lemma in ["len", "lens"] {
        let mut corpus = Corpus::default();
        corpus.add_reading("lens", lemma, Some("NOUN"), Place::Inside, 2);
        corpus.add_reading("mice", "mouse", Some("NOUN"), Place::Inside, 1);
        corpus.add_reading("cats", "feline", Some("NOUN"), Place::Inside, 3);
        let worker = &mut with_corpus(corpus);
        assert_eq!(best(worker, "lens", Place::Inside).lemma(), lemma);
        assert_eq!(row(worker, "Mice"), "mouse _ corpus");
        assert_eq!(row(worker, "cats"), "feline n+pl corpus");
    }
}

#[test]
fn the_word_before_a_form_chooses_among_the_lemmas_that_a_corpus_gives_it() {
    let mut corpus = Corpus::default();
    corpus.add_reading("lens", "len", None, Place::after("two"), 4);
    corpus.add_reading("lens", "lens", None, Place::after("a"), 5);
    let worker = &mut with_corpus(corpus);
    for (place, lemma) in [
        (Place::after("Two"), "len"),
        (Place::after("a"), "lens"),
        (Place::after("no"), "lens"),
        (Place::Inside, "lens"),
    ] {
        assert_eq!(best(worker, "lens", place).lemma(), lemma, "{place:?}");
    }
}

#[test]
fn the_word_before_a_form_that_the_corpus_lacks_speaks_for_its_part_of_speech() {
    let words = [
        ("en", "uhr"),
        ("verb", "machen"),
        ("en", "sag"),
        ("verb", "sagen"),
    ];
    let mut corpus = Corpus::default();
    corpus.add_reading("uhren", "uhr", None, Place::after("die"), 40);
    corpus.add_reading("machen", "machen", None, Place::after("wir"), 40);
    let lexicon = build(&source(&words), Options::default().corpus(corpus));
    let worker = &mut Analyzer::new(lexicon).unwrap().worker();
    assert_eq!(best(worker, "sagen", Place::after("die")).lemma(), "sag");
    assert_eq!(best(worker, "sagen", Place::after("wir")).lemma(), "sagen");
}

#[test]
fn a_clitic_that_only_the_corpus_has_is_cut_off_with_either_apostrophe() {
    let mut corpus = Corpus::default();
    corpus.add_reading("'s", "be", None, Place::after("it"), 2);
    corpus.add_reading("'t", "not", None, Place::Inside, 1);
    let worker = &mut with_corpus(corpus);
    let mut tokenizer = ibl_analyze::tokenize::Tokenizer::new("cat's cat’s cat't");
    let mut lemmas = Vec::new();
    while let Some(token) = tokenizer.next_token(worker).unwrap() {
        lemmas.push(best(worker, token.text(), token.place()).lemma().to_owned());
    }
    assert_eq!(lemmas, ["cat", "be", "cat", "be", "cat't"]);
}

#[test]
fn a_listed_relative_decides_between_guesses_that_the_ending_leaves_open() {
    let stems =
        |start: &str| Vec::from_iter(('a'..='t').map(|letter| format!("{start}{letter}ok")));
    // As many nouns as verbs have a form in `-oken`. Each noun has a relative in `-ly`, and each verb one in `-ung`.
    let mut words = Vec::new();
    for (noun, verb) in stems("b").into_iter().zip(stems("d")) {
        words.extend([("s", format!("{noun}ly")), ("en", noun)]);
        words.extend([("s", format!("{verb}ung")), ("verb", format!("{verb}en"))]);
    }
    words.extend([("s", "zzuokly".into()), ("s", "zzvokung".into())]);
    let words: Vec<_> = words
        .iter()
        .map(|(class, lemma)| (*class, &**lemma))
        .collect();
    let lexicon = build(&(source(&words) + "compound none."), Options::default());
    let worker = &mut Analyzer::new(lexicon).unwrap().worker();
    assert_eq!(row(worker, "zzuoken"), "zzuok n+pl guess");
    assert_eq!(row(worker, "zzvoken"), "zzvoken v+pres guess");
}

#[test]
fn a_form_with_an_unusual_case_is_found_with_the_learnt_filter_and_without_it() {
    let forms = ["iPod", "NATO", "Fuß", "İzmir", "ılık", "λόγος", "Dog"];
    let tokens = ["Ipod", "nato", "FUSS", "izmir", "ILIK", "ΛΌΓΟΣ", "dOg"];
    for guessing in [true, false] {
        let lexicon = build(
            &source(&forms.map(|form| ("s", form))),
            Options::default().guessing(guessing),
        );
        let worker = &mut Analyzer::new(lexicon).unwrap().worker();
        for (token, form) in tokens.into_iter().zip(forms) {
            assert_eq!(row(worker, token), format!("{form} n+sg variant"));
        }
    }
}

#[test]
fn a_lemma_that_the_corpus_settles_yields_to_a_stack_and_to_a_filter() {
    let mut corpus = Corpus::default();
    corpus.add_reading("lens", "len", None, Place::Inside, 2);
    let words = [("s", "len"), ("s", "lens")];
    let base = build(&source(&words), Options::default().corpus(corpus));
    let own = build(&source(&words[1..]), Options::default());
    let analyzer = |stack: Stack| Analyzer::new(stack).unwrap();
    let plain = || Stack::from(base.clone());
    for (analyzer, lemma) in [
        (analyzer(plain()), "len"),
        (analyzer(plain().with(own)), "lens"),
        (
            analyzer(plain().without([Hidden::new("lens", "len", None)])),
            "lens",
        ),
        (analyzer(plain()).filter("num = sg").unwrap(), "lens"),
    ] {
        let worker = &mut analyzer.worker();
        assert_eq!(best(worker, "lens", Place::Alone).lemma(), lemma);
    }
}

#[test]
fn forms_without_lemmas_count_for_the_lemmas_that_they_leave_no_doubt_about() {
    for (form, lemma) in [("len", "len"), ("lensen", "lens")] {
        let mut corpus = Corpus::default();
        corpus.add_form(form, Place::Alone, 50);
        corpus.add_form("lens", Place::Alone, 10);
        corpus.add_form("cats", Place::Alone, 50);
        assert_eq!(
            best(&mut with_corpus(corpus), "lens", Place::Inside).lemma(),
            lemma
        );
    }
}

#[test]
fn scores_are_shares_and_the_order_does_not_depend_on_what_came_before() {
    let analyzer = german();
    let tokens = ["Autodächer", "lachen", "Machen", "Sagen", "gewagt", "Uhren"];
    let mut used = analyzer.worker();
    for token in tokens {
        let readings = used.analyze(token, Place::First, usize::MAX).unwrap();
        let total: f32 = readings.iter().map(Reading::score).sum();
        assert!(readings[0].score() > 0.0 && total < 1.001, "{readings:?}");
        assert_eq!(
            analyzer
                .worker()
                .analyze(token, Place::First, usize::MAX)
                .unwrap(),
            readings
        );
    }
}

#[test]
fn a_stack_puts_its_words_first_and_hides_readings() {
    let base = build(&source(&GERMAN), Options::default());
    let mine = build(
        &source(&[("s", "Autos"), ("en", "Zorb")]),
        Options::default(),
    );
    let stack = Stack::from(base)
        .with(mine)
        .without([Hidden::new("Kinos", "Kino", None)]);
    let worker = &mut Analyzer::new(stack).unwrap().worker();
    let lemmas: Vec<_> = worker
        .analyze("Autos", Place::Inside, 9)
        .unwrap()
        .iter()
        .map(Reading::lemma)
        .collect();
    assert_eq!(lemmas, ["Autos", "Auto"]);
    assert_eq!(row(worker, "Waldzorben"), "Waldzorb n+pl compound");
    let kinos = worker.analyze("Kinos", Place::Inside, 9).unwrap();
    assert!(
        kinos.iter().all(|reading| reading.lemma() != "Kino"),
        "{kinos:?}"
    );
}

#[test]
fn without_guessing_an_unlisted_word_is_its_own_lemma() {
    let lexicon = build(&source(&GERMAN), Options::default().guessing(false));
    let worker = &mut Analyzer::new(lexicon).unwrap().worker();
    assert_eq!(row(worker, "Autodächer"), "Autodächer _ token");
    assert_eq!(row(worker, "häuser"), "Haus n+pl variant");
}

#[test]
fn any_token_gets_a_reading() {
    let worker = &mut german().worker();
    let long = [
        "haus".repeat(250),
        "haus".repeat(25_000),
        "A".repeat(1 << 20),
        "-".repeat(99),
    ];
    let odd = [
        "",
        " ",
        "\0",
        "-a",
        "a-",
        "\u{AD}",
        "\u{301}",
        "İ",
        "ǅ",
        "ßß-ẞ",
        "ge",
        "get",
        "s",
        "\u{FB01}-häuser",
    ];
    for token in long.iter().map(String::as_str).chain(odd) {
        for place in [Place::Alone, Place::First, Place::Inside] {
            let reading = best(worker, token, place);
            assert_eq!(reading.form(), token);
            assert!(reading.constituents().all(|piece| !piece.is_empty()));
            worker.forms(&reading).unwrap();
        }
    }
}

#[test]
fn the_same_bytes_are_learnt_on_any_number_of_threads() {
    let mut corpus = Corpus::default();
    corpus.add_reading("Häuser", "Haus", None, Place::First, 1);
    corpus.add_reading("Fächer", "Fächer", None, Place::Inside, 2);
    let options = |threads| Options::default().corpus(corpus.clone()).threads(threads);
    let fingerprint = |threads| build(&source(&GERMAN), options(threads)).fingerprint();
    assert_eq!(fingerprint(1), fingerprint(3));
    assert_ne!(
        fingerprint(1),
        build(&source(&GERMAN), Options::default()).fingerprint()
    );
}

#[cfg(feature = "serde")]
#[test]
fn a_reading_survives_serialisation() {
    let reading = best(&mut german().worker(), "Öko-Häuser", Place::Alone);
    let json = serde_json::to_string(&reading).unwrap();
    assert!(json.contains(r#""origin":"compound""#), "{json}");
    assert_eq!(serde_json::from_str::<Reading>(&json).unwrap(), reading);
}
