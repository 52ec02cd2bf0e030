//! Tags as features.

use crate::support::{Imported, form_first, try_import};
use ibl_import::TagSet;

/// Each tag is the form of its own row.
fn tagged(tags: &[&str], map: Option<&str>) -> Imported {
    let table: String = tags
        .iter()
        .map(|tag| format!("{tag}\tx\t{tag}\n"))
        .collect();
    let options = map.into_iter().fold(form_first(), |options, map| {
        options.tags(TagSet::from_map("m", map).unwrap())
    });
    try_import(table, &options).unwrap()
}

#[test]
fn nested_and_compound_unimorph_tags_become_features_and_stay_verbatim() {
    let tags = [
        "N;GEN(INDF;PL)",
        "N;PSS(2,SG,MASC)",
        "N;SG/DU/PL",
        "N;DAT+AKK",
        "N;acc.inst",
        "V.MSDR;NEG;",
    ];
    let imported = tagged(&tags, None);
    let matching = |filter| imported.select(&["syn^tag"], filter);
    assert_eq!(
        matching("syn = [case: gen, definiteness: indf, number: pl]"),
        [tags[0]]
    );
    assert_eq!(
        matching("syn = [pss_person: 2, pss_number: sg, pss_gender: masc, number: none]"),
        [tags[1]]
    );
    assert_eq!(
        matching("syn = [pos: v, vform: msdr, polarity: neg]"),
        [tags[5]]
    );
    let values = |path, tag: &str| imported.select(&[path], &format!("form = \"{tag}\""));
    assert_eq!(values("syn^number", tags[2]), ["du", "pl", "sg"]);
    assert_eq!(values("syn^case", tags[3]), ["akk", "dat"]);
    assert_eq!(values("syn^case", tags[4]), ["acc", "inst"]);
    assert!(imported.report.warnings.is_empty());
}

#[test]
fn the_order_of_parts_does_not_change_the_features() {
    assert_eq!(
        tagged(&["N;PL", "PL;N"], None).select(&["syn^tag"], "syn = [pos: n, number: pl]"),
        ["N;PL", "PL;N"]
    );
}

#[test]
fn a_feature_that_a_tag_lacks_is_none() {
    let morphy = tagged(&["SUB:DAT:SIN:NEU", "VER:3:SIN:PRÄ:SFT"], None);
    assert_eq!(morphy.select(&["syn^pos"], "syn^case = dat"), ["sub"]);
    assert_eq!(morphy.select(&["syn^vform"], "syn^case = none"), ["prä"]);
}

#[test]
fn an_unknown_part_is_reported_and_loses_nothing() {
    let imported = tagged(&["N;PL;ZZZ", "N;PL"], None);
    assert!(imported.report.warnings[0].contains("ZZZ"));
    assert_eq!(
        imported.select(&["syn^tag"], "syn^number = pl"),
        ["N;PL", "N;PL;ZZZ"]
    );
}

#[test]
fn a_tag_map_reads_separated_parts_with_alternatives() {
    let map = "separators :\nalternatives .\npos at 1: subst=noun\nnumber: sg pl\ncase: nom acc\nignore: rare";
    let imported = tagged(&["subst:sg:nom.acc:rare"], Some(map));
    assert_eq!(
        imported.select(&["syn^pos", "syn^number", "syn^case"], "()"),
        ["noun|sg|acc", "noun|sg|nom"]
    );
    assert!(imported.report.warnings.is_empty());
}

#[test]
fn a_tag_map_reads_positional_tags() {
    let map = "characters\npos at 1: N=noun V=verb\nnumber at 2: S=sg P=pl\ntense at 3 in V: P=past\ncase at 3 in N: P=part";
    let imported = tagged(&["NPP", "VSP"], Some(map));
    let rows = imported.select(&["syn^pos", "syn^number", "syn^tense", "syn^case"], "()");
    assert_eq!(rows, ["noun|pl|none|part", "verb|sg|past|none"]);
}

#[test]
fn a_malformed_tag_map_is_refused_by_line() {
    let message = TagSet::from_map("my.tags", "case: NOM\nnumber SG PL\n")
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with("my.tags:2: expected `feature:"),
        "{message}"
    );
}
