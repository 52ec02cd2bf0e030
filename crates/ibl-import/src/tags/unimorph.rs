//! UniMorph tags: the schema's map, and the parts that are built by rule.

use super::{Reading, UNIMORPH};

const MAX_NESTING: usize = 8;

type Values = Vec<(String, String)>;

pub(super) fn read(tag: &str) -> Reading {
    let mut reading = Reading::default();
    read_list(tag, "", 0, &mut reading);
    reading
}

/// `prefix` starts the names of the features, as in `pss_person`.
fn read_list(list: &str, prefix: &str, depth: usize, reading: &mut Reading) {
    let mut open = 0usize;
    let parts = list.split(|c| {
        open = match c {
            '(' | '{' => open + 1,
            ')' | '}' => open.saturating_sub(1),
            _ => open,
        };
        open == 0 && UNIMORPH.is_separator(c)
    });
    let mut nested = Vec::new();
    for part in parts.map(str::trim).filter(|part| !part.is_empty()) {
        match part.strip_suffix(')').and_then(|part| part.split_once('(')) {
            Some(head_and_list) if depth < MAX_NESTING => nested.push(head_and_list),
            _ => read_part(part, prefix, reading),
        }
    }
    // These come last because their meaning depends on the part of speech, wherever that stands.
    let is_verb = reading
        .values
        .iter()
        .any(|(feature, atom)| feature == "pos" && (atom == "v" || atom == "aux"));
    let is_finite = reading.values.iter().all(|(feature, _)| feature != "vform");
    for (head, list) in nested {
        let head = head.trim();
        let is_case = UNIMORPH
            .alternatives(head)
            .all(|piece| meaning(piece).is_some_and(|v| v[0].0 == "case"));
        let is_argument = is_case && is_verb && (is_finite || list.contains(['1', '2', '3']));
        if !is_argument && !head.eq_ignore_ascii_case("PSS") {
            read_part(head, prefix, reading);
        }
        let inner = if is_case && !is_argument {
            prefix.to_owned()
        } else {
            format!("{prefix}{}", role(head))
        };
        read_list(list, &inner, depth + 1, reading);
    }
}

/// The subject's features are the verb's own.
fn role(head: &str) -> String {
    if head.eq_ignore_ascii_case("NOM") {
        String::new()
    } else {
        format!("{}_", head.to_lowercase())
    }
}

fn read_part(part: &str, prefix: &str, reading: &mut Reading) {
    if let Some(values) = meaning(part).or_else(|| complement(part)) {
        return reading.add_all(prefix, values);
    }
    for piece in UNIMORPH.alternatives(part.trim_matches(['{', '}'])) {
        match meaning(piece) {
            Some(values) => reading.add_all(prefix, values),
            None => reading.unknown.push(piece.to_owned()),
        }
    }
}

/// `non{NOM}` is every other case.
fn complement(part: &str) -> Option<Values> {
    let (feature, excluded) = meaning(part.strip_prefix("non{")?.strip_suffix('}')?)?.pop()?;
    let others = UNIMORPH
        .inventory
        .get(&feature)?
        .iter()
        .filter(|&atom| *atom != excluded);
    Some(others.map(|atom| (feature.clone(), atom.clone())).collect())
}

/// Never an empty list.
fn meaning(part: &str) -> Option<Values> {
    let part = part.to_uppercase();
    if let Some(values) = UNIMORPH.meaning(&part, 0, "") {
        return Some(
            values
                .into_iter()
                .map(|(feature, atom)| (feature.to_owned(), atom.to_owned()))
                .collect(),
        );
    }
    let numbered = |start: &str| {
        part.strip_prefix(start)
            .is_some_and(|rest| rest.parse::<u8>().is_ok())
    };
    if ["BANTU", "BANT", "NAKH"].into_iter().any(numbered) {
        return Some(vec![("gender".into(), part.to_lowercase())]);
    }
    if part.starts_with("LGSPEC") && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Some(vec![("lgspec".into(), part.to_lowercase())]);
    }
    let argument = part.strip_prefix("ARG").unwrap_or(&part);
    let roles = [
        ("PSS", "pss_"),
        ("NO", ""),
        ("AC", "acc_"),
        ("AB", "abs_"),
        ("ER", "erg_"),
        ("DA", "dat_"),
        ("BE", "ben_"),
        ("", ""),
    ];
    roles
        .into_iter()
        .find_map(|(start, prefix)| agreement(argument.strip_prefix(start)?, prefix))
}

/// A person, perhaps with a number and one more trait: `3`, `1P`, `3SF`, `1PI`.
fn agreement(code: &str, prefix: &str) -> Option<Values> {
    let (person, rest) = code
        .split_at_checked(1)
        .filter(|(person, _)| "01234".contains(person))?;
    let numbers = [
        ("SG", "sg"),
        ("PL", "pl"),
        ("S", "sg"),
        ("D", "du"),
        ("P", "pl"),
    ];
    let number = numbers
        .into_iter()
        .find_map(|(code, atom)| Some((atom, rest.strip_prefix(code)?)));
    let mut values = vec![("person", person)];
    values.extend(number.map(|(atom, _)| ("number", atom)));
    values.extend(match number.map_or(rest, |(_, rest)| rest) {
        "" => None,
        "M" => Some(("gender", "masc")),
        "F" => Some(("gender", "fem")),
        "I" => Some(("clusivity", "incl")),
        "E" => Some(("clusivity", "excl")),
        "INFM" => Some(("politeness", "infm")),
        "FORM" => Some(("politeness", "form")),
        "HUM" => Some(("animacy", "hum")),
        _ => return None,
    });
    Some(
        values
            .into_iter()
            .map(|(feature, atom)| (format!("{prefix}{feature}"), atom.to_owned()))
            .collect(),
    )
}
