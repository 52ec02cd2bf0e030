//! The forms and readings of the German lexicon.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::support::{Folder, repository};

/// A static is never dropped, so the archive lies in Cargo's folder and not in a temporary one.
static ARCHIVE: LazyLock<&str> = LazyLock::new(|| {
    let archive = concat!(env!("CARGO_TARGET_TMPDIR"), "/german-tests.iblx");
    let source = repository("fixtures/german/german.ibl");
    let source = source.to_str().unwrap();
    let arguments = [source, "-o", archive, "--deny-warnings", "--check"];
    Folder::new().run("build", &arguments).ok();
    archive
});

const NOUN: &str = "lemma,syn^agr^gend,syn^agr^num,syn^agr^case";
const VERB: &str = "lemma,syn^vform,syn^tense,syn^mood,syn^agr^num,syn^agr^person";
const DERIVED: &str = "lemma,mor^source,syn^cat,syn^agr^gend,sem^sort";

/// The distinct rows of a lookup, without the query and with spaces between the values.
fn rows(arguments: &[&str]) -> BTreeSet<String> {
    let output = Folder::new()
        .run("lookup", &[&[*ARCHIVE], arguments].concat())
        .ok();
    output
        .lines()
        .filter_map(|row| row.split_once('\t'))
        .map(|(_, values)| values.replace('\t', " "))
        .collect()
}

fn set<'a>(items: impl IntoIterator<Item = &'a str>) -> BTreeSet<String> {
    items.into_iter().map(str::to_owned).collect()
}

/// `form` has these readings and no others.
#[track_caller]
fn reads(form: &str, paths: &str, expected: &[&str]) {
    assert_eq!(
        rows(&[form, "--select", paths]),
        set(expected.iter().copied()),
        "{form}"
    );
}

/// Where `description` holds, each lemma has these forms and no others.
#[track_caller]
fn forms(description: &str, expected: &[(&str, &str)]) {
    for (lemma, forms) in expected {
        let filter = format!("--where={description}");
        let found = rows(&[lemma, "--key=lemma", &filter, "--select=form"]);
        assert_eq!(
            found,
            set(forms.split_whitespace()),
            "{lemma} where {description}"
        );
    }
}

#[track_caller]
fn absent(forms: &str) {
    let arguments: Vec<&str> = ["--select", "form"]
        .into_iter()
        .chain(forms.split_whitespace())
        .collect();
    assert_eq!(rows(&arguments), set([]));
}

#[test]
fn it_has_the_papers_size_and_no_word_inherits_from_a_word() {
    let files = std::fs::read_dir(repository("fixtures/german/words")).unwrap();
    let source: String = files
        .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap())
        .collect();
    let heads: Vec<_> = source
        .lines()
        .filter_map(|line| line.strip_prefix("word ")?.split_once(" inherit "))
        .collect();
    let words: BTreeSet<&str> = heads.iter().map(|(name, _)| *name).collect();
    assert!(words.len() >= 1510);
    for (word, rest) in heads {
        let superclasses = rest.split(" main ").next().unwrap();
        assert!(
            superclasses.split(", ").all(|class| !words.contains(class)),
            "{word}"
        );
    }
}

#[test]
fn the_papers_words_have_their_readings() {
    reads("wegen", "lemma,syn^cat,syn^agr^case", &["wegen p gen"]);
    reads("Kreises", NOUN, &["Kreis masc sg gen"]);
    reads(
        "schönste",
        "lemma,syn^cat,syn^cdegree,syn^use",
        &["schön a sup attr"],
    );
    let laufe = [
        "fin pres ind sg 1",
        "fin pres subj sg 1",
        "fin pres subj sg 3",
        "imp _ _ sg 2",
    ];
    reads("laufe", VERB.strip_prefix("lemma,").unwrap(), &laufe);
    let kleiner = [
        "comp pred _ _ _",
        "pos attr sg masc nom",
        "pos attr sg fem gen",
        "pos attr sg fem dat",
        "pos attr pl _ gen",
    ];
    reads(
        "kleiner",
        "syn^cdegree,syn^use,syn^agr^num,syn^agr^gend,syn^agr^case",
        &kleiner,
    );
}

#[test]
fn each_declension_gives_its_forms() {
    forms(
        "syn^cat = n | name",
        &[
            ("Tag", "Tag Tags Tages Tage Tagen"),
            ("Kreis", "Kreis Kreises Kreise Kreisen"),
            ("Haus", "Haus Hauses Hause Häuser Häusern"),
            ("Kind", "Kind Kinds Kindes Kinde Kinder Kindern"),
            ("Vater", "Vater Vaters Väter Vätern"),
            ("Saal", "Saal Saals Saales Saale Säle Sälen"),
            ("Stadt", "Stadt Städte Städten"),
            ("Schwester", "Schwester Schwestern"),
            ("Mensch", "Mensch Menschen"),
            ("Name", "Name Namen Namens"),
            ("Ergebnis", "Ergebnis Ergebnisses Ergebnisse Ergebnissen"),
            ("Museum", "Museum Museums Museen"),
            ("Auto", "Auto Autos"),
            ("Milch", "Milch"),
            ("Leute", "Leute Leuten"),
            (
                "Abgeordnete",
                "Abgeordnete Abgeordnetem Abgeordneten Abgeordneter",
            ),
            ("Berlin", "Berlin Berlins"),
            ("USA", "USA"),
        ],
    );
}

#[test]
fn a_noun_form_has_its_gender_number_and_cases() {
    reads("Häusern", NOUN, &["Haus neut pl dat"]);
    reads(
        "Mütter",
        NOUN,
        &[
            "Mutter fem pl nom",
            "Mutter fem pl gen",
            "Mutter fem pl acc",
        ],
    );
    reads("Herz", NOUN, &["Herz neut sg nom", "Herz neut sg acc"]);
    reads(
        "Herrn",
        NOUN,
        &["Herr masc sg gen", "Herr masc sg dat", "Herr masc sg acc"],
    );
}

#[test]
fn a_stated_plural_replaces_the_regular_one_unless_it_is_a_variant() {
    let plurals = [
        ("Stadion", "Stadien"),
        ("Disziplin", "Disziplinen"),
        ("Wort", "Wörter Worte"),
    ];
    forms("syn^agr = [num: pl, case: nom]", &plurals);
}

#[test]
fn a_weak_verb_has_its_whole_paradigm() {
    let sagen = "sagen sagend gesagt sag sage sagst sagt sagest saget sagte sagtest sagten sagtet";
    forms("syn^cat = v", &[("sagen", sagen)]);
    reads(
        "sagtest",
        VERB,
        &["sagen fin past ind sg 2", "sagen fin past subj sg 2"],
    );
}

#[test]
fn endings_adapt_to_the_stem() {
    let present = |agreement| format!("syn = @present, syn^agr = @{agreement}");
    forms(
        &present("sg1"),
        &[("sammeln", "sammle sammele"), ("ändern", "ändere")],
    );
    forms(
        &present("sg2"),
        &[
            ("reden", "redest"),
            ("rechnen", "rechnest"),
            ("reisen", "reist"),
            ("halten", "hältst"),
        ],
    );
    let imperatives = [
        ("reden", "rede"),
        ("geben", "gib"),
        ("fahren", "fahr fahre"),
        ("können", ""),
    ];
    forms("syn^vform = imp, syn^agr^num = sg", &imperatives);
}

#[test]
fn strong_mixed_modal_and_auxiliary_verbs_have_their_principal_parts() {
    forms(
        "syn^cat = v, syn = [vform: past_part] | [agr: @sg3] & (@present | @preterite | @subjunctive2)",
        &[
            ("bleiben", "bleibt blieb bliebe geblieben"),
            ("schneiden", "schneidet schnitt schnitte geschnitten"),
            ("ziehen", "zieht zog zöge gezogen"),
            ("finden", "findet fand fände gefunden"),
            ("nehmen", "nimmt nahm nähme genommen"),
            ("helfen", "hilft half hülfe hälfe geholfen"),
            ("essen", "isst aß äße gegessen"),
            ("sitzen", "sitzt saß säße gesessen"),
            ("fahren", "fährt fuhr führe gefahren"),
            ("laufen", "läuft lief liefe gelaufen"),
            ("gehen", "geht ging ginge gegangen"),
            ("tun", "tut tat täte getan"),
            ("kennen", "kennt kannte kennte gekannt"),
            ("denken", "denkt dachte dächte gedacht"),
            ("senden", "sendet sandte sendete gesandt gesendet"),
            ("wissen", "weiß wusste wüsste gewusst"),
            ("können", "kann konnte könnte gekonnt"),
            ("wollen", "will wollte gewollt"),
            ("haben", "hat hatte hätte gehabt"),
            ("werden", "wird wurde würde geworden worden"),
            ("sein", "ist war wäre gewesen"),
        ],
    );
    reads(
        "darfst",
        "lemma,syn^kind,syn^agr^person",
        &["dürfen modal 2"],
    );
    reads(
        "sind",
        VERB,
        &["sein fin pres ind pl 1", "sein fin pres ind pl 3"],
    );
}

#[test]
fn ge_and_zu_stand_after_a_particle_and_ge_not_before_a_prefix() {
    let participles = [
        ("anfangen", "angefangen"),
        ("anerkennen", "anerkannt"),
        ("besuchen", "besucht"),
        ("studieren", "studiert"),
        ("umfassen", "umfasst"),
        ("umsetzen", "umgesetzt"),
    ];
    forms("syn^vform = past_part", &participles);
    forms(
        "syn^vform = zu_inf",
        &[
            ("anfangen", "anzufangen"),
            ("zurückkehren", "zurückzukehren"),
            ("fangen", ""),
        ],
    );
    reads(
        "anfängt",
        "lemma,mor^particle,syn^verb_final",
        &["anfangen an +"],
    );
}

#[test]
fn a_verb_has_its_frame_and_agrees_with_its_subject() {
    let first = "syn^subcat^first";
    let second = "syn^subcat^rest^first";
    let third = "syn^subcat^rest^rest^first";
    let cases = format!("{first}^agr^case,{second}^agr^case,{third}^agr^case");
    reads("gibst", &cases, &["nom dat acc"]);
    reads("hilfst", &cases, &["nom dat _"]);
    reads("schläfst", &cases, &["nom _ _"]);
    reads(
        "wartest",
        &format!("{second}^prep,{second}^agr^case"),
        &["auf acc"],
    );
    reads(
        "gibst",
        &format!("{first}^agr^person,{first}^sem^sort"),
        &["2 human", "2 institution"],
    );
    reads("kommst", "syn^perfect,sem^sort", &["sein motion"]);
}

#[test]
fn meanings_come_from_the_semantic_hierarchy() {
    let paths = "sem^concept,sem^sort,sem^countable";
    reads("Häuser", paths, &["Haus building +"]);
    reads("Milch", paths, &["Milch substance -"]);
    reads("Töchter", "sem^sort,sem^sex", &["human female"]);
}

#[test]
fn adjectives_compare_and_decline() {
    forms(
        "syn^cat = a, syn^use = pred",
        &[
            ("klein", "klein kleiner kleinsten"),
            ("alt", "alt älter ältesten"),
            ("groß", "groß größer größten"),
            ("gut", "gut besser besten"),
            ("hoch", "hoch höher höchsten"),
            ("dunkel", "dunkel dunkler dunkelsten"),
            ("frei", "frei freier freisten freiesten"),
            ("schmal", "schmal schmaler schmäler schmalsten schmälsten"),
            ("tot", "tot"),
            ("heutig", ""),
        ],
    );
    let dative = [
        ("hoch", "hohem"),
        ("teuer", "teurem"),
        ("leise", "leisem"),
        ("dritte", "drittem"),
        ("rosa", "rosa"),
    ];
    forms(
        "syn^use = attr, syn^cdegree = pos, syn^agr = @adjective_em",
        &dative,
    );
}

#[test]
fn articles_and_pronouns_decline() {
    forms(
        "syn^cat = art",
        &[
            ("der", "der die das dem den des"),
            ("ein", "ein eine einem einen einer eines"),
        ],
    );
    forms(
        "syn^use = attr, syn^agr = @masc_nom",
        &[("kein", "kein"), ("dieser", "dieser"), ("euer", "euer")],
    );
    forms(
        "syn^use = alone, syn^agr = @masc_nom",
        &[("kein", "keiner"), ("derselbe", "derselbe")],
    );
    forms("syn^kind = personal", &[("ich", "ich meiner mir mich")]);
    reads("eurem", NOUN, &["euer masc sg dat", "euer neut sg dat"]);
    reads(
        "denen",
        "lemma,syn^kind,syn^agr^case",
        &["der demonstrative dat", "der relative dat"],
    );
}

#[test]
fn words_that_do_not_inflect_have_their_category() {
    reads(
        "in",
        "syn^cat,syn^subcat^first^agr^case",
        &["p dat", "p acc"],
    );
    reads(
        "zur",
        "mor^source,syn^agr^case,syn^subcat^first^agr^gend",
        &["zu dat fem"],
    );
    reads(
        "während",
        "syn^cat,syn^kind",
        &["p preposition", "conj subordinating"],
    );
    reads("und", "syn^cat,syn^kind", &["conj coordinating"]);
    reads("gestern", "syn^cat,sem^sort", &["adv time"]);
    reads("zwölf", "syn^cat,sem^value", &["num 12"]);
}

#[test]
fn participles_become_adjectives() {
    let paths = "lemma,mor^source,syn^cat,syn^cdegree";
    reads("laufendes", paths, &["laufend laufen a pos"]);
    reads("gebautes", paths, &["gebaut bauen a pos"]);
    reads("angekommenes", paths, &["angekommen ankommen a pos"]);
    reads("überzeugenderes", paths, &["überzeugend überzeugen a comp"]);
    reads("fesselndstes", paths, &["fesselnd fesseln a sup"]);
    reads("geeignetstes", paths, &["geeignet eignen a sup"]);
    absent("geschlafenes geholfenes könnendes laufenderes");
}

#[test]
fn verbs_and_adjectives_become_nouns() {
    reads("Lesens", DERIVED, &["Lesen lesen n neut event"]);
    reads(
        "Entwicklungen",
        DERIVED,
        &["Entwicklung entwickeln n fem event"],
    );
    reads("Änderung", DERIVED, &["Änderung ändern n fem event"]);
    reads("Lehrern", DERIVED, &["Lehrer lehren n masc human"]);
    reads("Käufers", DERIVED, &["Käufer kaufen n masc human"]);
    reads("Freiheiten", DERIVED, &["Freiheit frei n fem state"]);
    reads("Möglichkeit", DERIVED, &["Möglichkeit möglich n fem state"]);
    reads("Müdigkeit", DERIVED, &["Müdigkeit müde n fem state"]);
    reads(
        "Arbeitslosigkeit",
        DERIVED,
        &["Arbeitslosigkeit arbeitslos n fem state"],
    );
    absent("Sagung Kaufer Freikeit Möglichheit");
}

#[test]
fn nouns_for_people_get_a_feminine_even_when_generated() {
    reads("Kolleginnen", DERIVED, &["Kollegin Kollege n fem human"]);
    reads("Ärztin", DERIVED, &["Ärztin Arzt n fem human"]);
    reads("Lehrerinnen", DERIVED, &["Lehrerin Lehrer n fem human"]);
    absent("Arztin Menschin Lehrerinin");
}

#[test]
fn forms_that_an_exception_overrides_are_absent() {
    absent("laufte gelauft gebst gehte denkte habte gestudiert gebesucht geanfangen");
    absent("gutste hocher alteste großte dunkele Kreiss Hauser Museumen Menschs Stadte Autoen");
}
