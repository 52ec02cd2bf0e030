//! Partitions, from `ibl-build --partition` to what `ibl-dump` shows of them.

use crate::support::{Folder, fixture};
use serde_json::Value;

const TYPES: &str = "
type num = {sg, pl}. type level = {a, b, c, d}. type bool = {+, -}.
type sort = {s0, s1, s2, s3, s4, s5, s6, s7}.
type sem = [sort: sort, figurative: bool].
type entry = [form: string, lemma: string, num: num, level: level, quoted: bool, frame: sort, sem: sem, object: sem,
  gener: generator].
root entry.
";
const SELECT: &str = "form,lemma,num,level,quoted,frame,sem^sort,sem^figurative,object^sort";
const PLURAL: &str =
    r#"variant num = sg, form = lemma variant num = pl, concat(lemma, "s#", form)"#;

/// `text` once for each number below `count`, with the number in place of `#`.
fn each(count: usize, text: &str) -> String {
    (0..count)
        .map(|number| text.replace('#', &number.to_string()) + "\n")
        .collect()
}

/// A word for each combination of one entry of each hierarchy. A hierarchy is a pattern, and how many classes fit it.
fn words(hierarchies: &[(&str, usize)]) -> String {
    let mut text = String::new();
    for word in 0..hierarchies.iter().map(|(_, count)| count).product() {
        // The word's number has a digit for each hierarchy.
        let mut digits = word;
        let mut supers = Vec::new();
        for (pattern, count) in hierarchies {
            supers.push(pattern.replace('#', &(digits % count).to_string()));
            digits /= count;
        }
        let supers = supers.join(", ");
        text += &format!("word w{word} inherit {supers} main lemma = \"w{word}\".\n");
    }
    text
}

/// Six inflection classes below `mor_syn`, and eight semantic classes below `sem`.
fn two_hierarchies() -> String {
    let inflection = each(6, &format!("class i# inherit mor_syn {PLURAL}."));
    [
        "class mor_syn. class sem.\n",
        &inflection,
        &each(8, "class s# inherit sem main sem^sort = s#."),
    ]
    .concat()
}

fn orthogonal() -> String {
    two_hierarchies() + &words(&[("i#", 6), ("s#", 8)])
}

/// A lexicon that has been built without a partition as `l.iblx`, and with one as `p.iblx`.
struct Both {
    folder: Folder,
}

impl Both {
    /// Makes sure that the two have the same elements, in the same order.
    #[track_caller]
    fn new(source: &str, partition: &str) -> Self {
        let folder = Folder::with_lexicon(&[TYPES, source].concat());
        folder
            .run(
                "build",
                &["l.ibl", "-o", "p.iblx", "--check", "--partition", partition],
            )
            .ok();
        let [plain, split] = ["l.iblx", "p.iblx"].map(|file| {
            let table = folder
                .run("dump", &[file, "table", "--select", SELECT])
                .ok();
            let forms: String = table
                .lines()
                .flat_map(|row| [row.split('\t').next().unwrap(), "\n"])
                .collect();
            [
                table,
                folder
                    .feed("lookup", &[file, "--select", SELECT], forms)
                    .ok(),
            ]
        });
        assert_eq!(plain, split);
        Both { folder }
    }

    fn stats(&self) -> Value {
        stats(&self.folder, "p.iblx")
    }

    /// The name of each group, with its number of pe-results.
    fn groups(&self) -> Vec<String> {
        let group = |group: &Value| {
            format!(
                "{}: {}",
                group["name"].as_str().unwrap(),
                group["pe_results"]
            )
        };
        self.stats()["groups"]
            .as_array()
            .unwrap()
            .iter()
            .map(group)
            .collect()
    }

    fn lookup(&self, word: &str, select: &str) -> String {
        self.folder
            .run("lookup", &["p.iblx", word, "--select", select])
            .ok()
    }
}

fn stats(folder: &Folder, file: &str) -> Value {
    serde_json::from_str(&folder.run("dump", &[file, "stats", "--json"]).ok()).unwrap()
}

#[test]
fn orthogonal_hierarchies_add_up() {
    for partition in ["auto", "mor_syn,sem"] {
        let both = Both::new(&orthogonal(), partition);
        assert_eq!(stats(&both.folder, "l.iblx")["pe_results"], 6 * 8);
        assert_eq!(both.groups(), ["mor_syn: 6", "sem: 8"]);
        assert_eq!(both.stats()["plans"], 6 * 2 + 8);
        assert_eq!(both.stats()["shapes"], 1);
        let shown = both.folder.run("dump", &["p.iblx", "stats"]).ok();
        assert!(shown.ends_with(
            "group\tmor_syn\t7 classes\t6 pe-results\ngroup\tsem\t9 classes\t8 pe-results\n"
        ));
    }
}

#[test]
fn the_summary_suggests_the_flag_only_where_it_helps() {
    let folder = Folder::new();
    folder.write("two.ibl", [TYPES, &orthogonal()].concat());
    folder.write(
        "one.ibl",
        [TYPES, &two_hierarchies(), &words(&[("i#", 6)])].concat(),
    );
    let suggests = |arguments: &[&str]| {
        let ran = folder.run("build", &[arguments, &["-o", "l.iblx"]].concat());
        assert_eq!(ran.status, Some(0), "{}", ran.stderr);
        ran.stderr.contains("--partition auto")
    };
    assert!(suggests(&["two.ibl"]));
    assert!(!suggests(&["two.ibl", "--partition", "auto"]));
    assert!(!suggests(&["one.ibl"]));
}

#[test]
fn auto_leaves_the_archive_as_it_is_where_splitting_gains_nothing() {
    let in_step = each(6, r#"word w# inherit i#, s# main lemma = "w#"."#);
    for words in [
        String::new(),
        words(&[("i#", 6)]),
        words(&[("i#", 2), ("s#", 2)]),
        in_step,
    ] {
        let Both { folder } = Both::new(&(two_hierarchies() + &words), "auto");
        assert!(folder.read("l.iblx") == folder.read("p.iblx"), "{words}");
    }
}

#[test]
fn auto_does_not_split_a_few_lists_that_very_many_words_share() {
    let others = each(1000, r#"word v# inherit i0, s0 main lemma = "v#"."#);
    let source = two_hierarchies() + &words(&[("i#", 3), ("s#", 3)]);
    assert_eq!(Both::new(&source, "auto").groups().len(), 2);
    assert_eq!(Both::new(&(source + &others), "auto").groups().len(), 0);
}

#[test]
fn three_hierarchies_without_top_classes_are_found_in_any_order() {
    let classes = [
        each(4, &format!("class i# {PLURAL}.")),
        each(5, "class s# main sem^sort = s#."),
        each(6, "class f# main frame = s#."),
    ];
    let backwards = words(&[("f#", 6), ("s#", 5), ("i#", 4)])
        .replace(" w", " v")
        .replace("\"w", "\"v");
    let both = Both::new(
        &(classes.concat() + &words(&[("i#", 4), ("s#", 5), ("f#", 6)]) + &backwards),
        "auto",
    );
    assert_eq!(both.groups().len(), 3);
    assert_eq!(both.stats()["pe_results"], 4 + 5 + 6);
}

#[test]
fn one_hierarchy_at_two_locations_is_two_groups() {
    let classes = "class sem : sem default figurative = -. class noun main form = lemma.\n"
        .to_owned()
        + &each(8, "class s# : sem inherit sem main sort = s#.");
    let both = Both::new(
        &(classes + &words(&[("s# at sem", 8), ("s# at object", 8), ("noun", 1)])),
        "auto",
    );
    assert_eq!(both.groups(), ["sem at sem: 8", "sem at object: 8"]);
}

#[test]
fn a_class_that_joins_both_hierarchies_costs_at_most_one_pe_result() {
    let joined = "class silent inherit i0, s1. class loud inherit i2, s3 default level = c.
        word x inherit silent main lemma = \"x\". word y inherit loud main lemma = \"y\".";
    for partition in ["auto", "mor_syn,sem"] {
        assert_eq!(
            Both::new(&(orthogonal() + joined), partition).stats()["pe_results"],
            6 + 8 + 1
        );
    }
}

#[test]
fn the_superclasses_of_generators_are_split_too() {
    let generators = (0..6).map(|i| {
        let main = r#"main concat(in^form, "-#", out^lemma), out^gener = none"#;
        each(8, &format!("generator g{i}_# inherit i{i}, s# {main}."))
    });
    let source = two_hierarchies()
        + &generators.collect::<String>()
        + r#"word x main form = "x", gener = ~none."#;
    let both = Both::new(&source, "auto");
    assert_eq!(both.stats()["generated"], 48);
    assert_eq!(both.stats()["pe_results"], 6 + 8 + 1);
}

/// The groups share a top class with variants and defaults, have variants of their own, and touch `num` and `level`.
fn entangled() -> String {
    let classes = [
        "class top default level = d, sem^figurative = - variant quoted = - variant quoted = +.
         class mor_syn inherit top default level = b | c. class sem inherit top default level = a | c.\n",
        &each(5, &format!("class i# inherit mor_syn {PLURAL}.")),
        &format!("class i5 inherit mor_syn default level = a {PLURAL}."),
        &each(6, "class s# inherit sem main sem^sort = s# variant () variant sem^figurative = +, num = sg."),
        "class s6 inherit sem main num = pl. class s7 inherit sem default level = b.",
    ];
    classes.concat()
        + &words(&[("i#", 6), ("s#", 8)])
        + r#"word turned inherit s7, i5 main lemma = "turned"."#
}

#[test]
fn groups_may_share_a_top_class_have_variants_and_touch_the_same_features() {
    for partition in [
        "auto",
        "mor_syn,sem",
        "sem,mor_syn",
        "sem",
        "top,sem",
        "i0,s0,top",
    ] {
        let both = Both::new(&entangled(), partition);
        let rows = [
            "w0\t-\t-\tc\n",
            "w0\t+\t-\tc\n",
            "w0\t-\t+\tc\n",
            "w0\t+\t+\tc\n",
        ];
        assert_eq!(
            both.lookup("w0", "sem^figurative,quoted,level"),
            rows.concat()
        );
        assert_eq!(
            both.lookup("w0s0", "sem^figurative,quoted"),
            "w0s0\t-\t-\nw0s0\t-\t+\n"
        );
        assert_eq!(
            both.lookup("w36", "num"),
            "w36\n",
            "`s6` rules out the singular"
        );
        assert_eq!(both.lookup("w47", "level"), "w47\ta\nw47\ta\n");
        assert_eq!(both.lookup("turned", "level"), "turned\tb\nturned\tb\n");
    }
    assert_eq!(Both::new(&entangled(), "auto").groups()[1], "sem: 8");
}

#[test]
fn a_top_class_with_variants_does_not_double_the_parts_of_a_group() {
    let classes = [
        "class top variant quoted = - variant quoted = +. class mor_syn inherit top. class sem inherit top.\n",
        &each(6, &format!("class i# inherit mor_syn {PLURAL}.")),
        &each(
            8,
            "class s# inherit sem main sem^sort = s# variant level = a variant level = b.",
        ),
    ];
    let backwards = words(&[("s#", 8), ("i#", 6)])
        .replace(" w", " v")
        .replace("\"w", "\"v");
    let source = classes.concat() + &words(&[("i#", 6), ("s#", 8)]) + &backwards;
    for partition in ["auto", "mor_syn,sem"] {
        assert_eq!(
            Both::new(&source, partition).groups(),
            ["mor_syn: 6", "sem: 8", "top: 1"]
        );
    }
}

#[test]
fn defaults_keep_the_order_of_the_whole_list_where_groups_alternate() {
    let source = r#"
        class mor_syn main form = lemma default level = a. class sem default level = c | d.
        class i inherit mor_syn default level = ~d. class s inherit sem, mor_syn default level = ~c.
        word w inherit i, s main lemma = "w".
        word v inherit i, sem, mor_syn main lemma = "v"."#;
    let both = Both::new(source, "sem,mor_syn");
    assert_eq!(
        both.lookup("w", "level") + &both.lookup("v", "level"),
        "w\ta\nv\tc\n"
    );
}

#[test]
fn plans_add_up_when_the_group_without_strings_has_more_variants() {
    let readings = "variant level = a variant level = b variant level = c";
    let classes = each(6, &format!("class i# {PLURAL}."))
        + &each(8, &format!("class s# main frame = s# {readings}."));
    assert_eq!(
        Both::new(&(classes + &words(&[("s#", 8), ("i#", 6)])), "auto").stats()["plans"],
        6 * 2 + 8 * 3
    );
}

#[test]
fn classes_below_no_name_form_one_more_group() {
    assert_eq!(
        Both::new(&orthogonal(), "sem").groups(),
        ["sem: 8", "mor_syn: 6"]
    );
}

#[test]
fn a_list_whose_parts_would_pass_a_limit_stays_whole() {
    let flags: Vec<_> = (0..24).map(|flag| format!("f{flag}")).collect();
    let folder = Folder::new();
    let source = [
        format!(
            "type bool = {{+, -}}. type entry = [form: string, {}: bool]. root entry.",
            flags.join(": bool, ")
        ),
        each(24, "class f# inherit free variant f# = + variant f# = -."),
        format!("class free. class fixed main {} = +.", flags.join(" = +, ")),
        format!(
            "word w inherit fixed, {} main form = \"w\".",
            flags.join(", ")
        ),
    ];
    folder.write("l.ibl", source.concat());
    folder
        .run(
            "build",
            &["l.ibl", "-o", "l.iblx", "--partition", "free,fixed"],
        )
        .ok();
    assert_eq!(stats(&folder, "l.iblx")["pe_elements"], 1);
}

#[test]
fn the_index_has_a_set_of_elements_for_each_part() {
    let index = Both::new(&entangled(), "mor_syn,sem")
        .folder
        .run("dump", &["p.iblx", "index"])
        .ok();
    assert!(
        index.contains("\nw0\tw0\t{1}\t{1,2,3,4}\nw0s0\tw0\t{2}\t{1,3}\n"),
        "{index}"
    );
}

#[test]
fn diff_sees_a_change_in_one_part_of_a_word() {
    let Both { folder } = Both::new(&orthogonal(), "auto");
    folder.write(
        "m.ibl",
        [
            TYPES,
            &orthogonal().replace("w47 inherit i5, s7", "w47 inherit i5, s0"),
        ]
        .concat(),
    );
    folder
        .run("build", &["m.ibl", "-o", "m.iblx", "--partition", "auto"])
        .ok();
    let changes = folder.run("dump", &["p.iblx", "diff", "m.iblx"]).stdout;
    assert!(
        changes.contains("w47") && !changes.contains("w46"),
        "{changes}"
    );
}

#[test]
fn a_wrong_name_is_refused() {
    let folder = Folder::with_lexicon(&[TYPES, &orthogonal()].concat());
    let build = |names| folder.run("build", &["l.ibl", "-o", "p.iblx", "--partition", names]);
    build("mor_sin,sem").fails_with(&["unknown class `mor_sin`", "mor_syn"]);
    build("sem,sem").fails_with(&["`sem` twice"]);
    assert!(!folder.path("p.iblx").exists());
}

#[test]
fn the_german_lexicon_passes_the_check_with_fewer_pe_results() {
    let folder = Folder::new();
    let source = fixture("german/german.ibl");
    folder
        .ibl(&format!(
            "build {source} -o p.iblx --check --partition auto"
        ))
        .ok();
    let count = |name: &str| stats(&folder, "p.iblx")[name].as_u64().unwrap();
    assert!(2 * count("pe_results") < count("n_cpl"));
}
