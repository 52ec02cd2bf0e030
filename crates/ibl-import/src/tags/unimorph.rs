//! UniMorph tags: the schema's map, and the labels that are built by rule.

use super::bundled::{UNIMORPH, UNIMORPH_RARE, UNIMORPH_UD};
use super::map::Context;
use super::meaning::{Meaning, Value};

const MAX_NESTING: usize = 8;

/// A label means the same wherever it stands.
const ANYWHERE: Context<'static> = Context {
    position: 0,
    first: "",
};

/// The labels that `+` joins to one value: a place with a direction, and a tense with a distance in time.
const PLACES: [&str; 13] = [
    "inter", "at", "post", "in", "circ", "ante", "apud", "on", "onhr", "onvr", "sub", "rem", "prx",
];
const DIRECTIONS: [&str; 7] = ["ess", "all", "abl", "apprx", "term", "prol", "vers"];
const TENSES: [&str; 4] = ["prs", "pst", "fut", "nfut"];
const DISTANCES: [&str; 5] = ["immed", "hod", "1day", "rct", "rmt"];

pub(super) fn read(tag: &str) -> Meaning {
    let mut meaning = Meaning::default();
    read_list(tag, "", 0, &mut meaning);
    meaning
}

/// The map for UD names an atom in capitals, after its feature's prefix if it has one: `NOM`, `IN_ESS`, `PSS_1`.
pub(super) fn read_with_ud(tag: &str) -> Meaning {
    let mut meaning = read(tag);
    let is_finite_verb = meaning.atoms("pos").eq(["v"]) && meaning.has("mood");
    let mut labels = Vec::new();
    for Value { feature, atom } in &meaning.values {
        // `non{NOM}` would list every case that there is.
        if meaning.excluded.iter().any(|own| own.feature == *feature) {
            continue;
        }
        labels.push(match feature.split_once('_') {
            Some((prefix, _)) => format!("{prefix}_{atom}").to_uppercase(),
            None => atom.to_uppercase(),
        });
    }
    if is_finite_verb && !meaning.has("vform") && !meaning.has("finiteness") {
        labels.push("FIN".into());
    }
    for label in labels {
        UNIMORPH_UD.map().add_ud(&label, ANYWHERE, &mut meaning);
    }
    meaning
}

/// `prefix` starts the names of the features, as in `pss_person`.
fn read_list(list: &str, prefix: &str, depth: usize, meaning: &mut Meaning) {
    let mut nested = Vec::new();
    for label in labels(list) {
        let inside = label.strip_suffix(')');
        match inside.and_then(|inside| inside.split_once('(')) {
            Some((head, list)) if depth < MAX_NESTING => nested.push((head.trim(), list)),
            _ => read_label(label, prefix, meaning),
        }
    }
    // These come last because their meaning depends on the part of speech, wherever that stands.
    let is_verb = meaning.atoms("pos").any(|pos| matches!(pos, "v" | "aux"));
    let is_finite = !meaning.has("vform");
    for (head, list) in nested {
        let is_case = UNIMORPH.map().alternatives(head).all(names_a_case);
        let is_argument = is_case && is_verb && (is_finite || list.contains(['1', '2', '3']));
        if !is_argument && !head.eq_ignore_ascii_case("PSS") {
            read_label(head, prefix, meaning);
        }
        // A noun's case groups the noun's own features, and the subject's features are the verb's own.
        let inner = if is_case && !is_argument || head.eq_ignore_ascii_case("NOM") {
            prefix.to_owned()
        } else {
            format!("{prefix}{}_", head.to_lowercase())
        };
        read_list(list, &inner, depth + 1, meaning);
    }
}

/// What the separators outside of all brackets part.
fn labels(list: &str) -> impl Iterator<Item = &str> {
    let mut open = 0usize;
    let separates = move |c| {
        match c {
            '(' | '{' => open += 1,
            ')' | '}' => open = open.saturating_sub(1),
            _ => {}
        }
        open == 0 && UNIMORPH.map().is_separator(c)
    };
    let labels = list.split(separates).map(str::trim);
    labels.filter(|label| !label.is_empty())
}

fn names_a_case(label: &str) -> bool {
    values(label).is_some_and(|values| values[0].feature == "case")
}

fn read_label(label: &str, prefix: &str, meaning: &mut Meaning) {
    if let Some(values) = values(label) {
        return meaning.add_label(prefix, values);
    }
    if let Some(excluded) = excluded(label) {
        meaning.add_label(prefix, complement(&excluded));
        for Value { feature, atom } in excluded {
            let value = Value::new(format!("{prefix}{feature}"), atom);
            meaning.excluded.push(value);
        }
        return;
    }
    for alternative in label.trim_matches(['{', '}']).split('/') {
        if let Some(values) = joined(alternative) {
            meaning.add_label(prefix, values);
            continue;
        }
        for piece in UNIMORPH.map().alternatives(alternative) {
            match values(piece) {
                Some(values) => meaning.add_label(prefix, values),
                None => meaning.unknown.push(piece.to_owned()),
            }
        }
    }
}

/// What a label such as `IN+ESS` or `PRF+PROG` means, whose pieces hold at once. `None` for one such as `DAT+GEN`,
/// whose pieces exclude each other and so are alternatives.
fn joined(label: &str) -> Option<Vec<Value>> {
    let label = label.to_lowercase();
    let atoms: Vec<&str> = label.split('+').map(str::trim).collect();
    if atoms.len() < 2 {
        return None;
    }
    // In the schema's order, so that `ESS+IN` is `IN+ESS`.
    let among = |known: &[&'static str]| -> Vec<&str> {
        let known = known.iter().copied();
        known.filter(|atom| atoms.contains(atom)).collect()
    };
    let aspects = UNIMORPH.map().inventory["aspect"].iter();
    let aspects = among(&aspects.map(String::as_str).collect::<Vec<_>>());
    if aspects.len() == atoms.len() {
        return Some(vec![Value::new("aspect", aspects.join("_"))]);
    }
    let pairings = [
        ("case", among(&PLACES), among(&DIRECTIONS)),
        ("tense", among(&TENSES), among(&DISTANCES)),
    ];
    for (feature, starts, ends) in pairings {
        if !starts.is_empty() && !ends.is_empty() && starts.len() + ends.len() == atoms.len() {
            // `AT+ESS+ALL` is one form for being at a place and for going there.
            let start = starts.join("_");
            let value = |end| Value::new(feature, format!("{start}_{end}"));
            return Some(ends.into_iter().map(value).collect());
        }
    }
    None
}

/// The values that `non{NOM}` or `non{NOM/ACC}` excludes. They are of one feature, and there is at least one.
fn excluded(label: &str) -> Option<Vec<Value>> {
    let (keyword, rest) = label.split_once('{')?;
    let list = rest.strip_suffix('}')?;
    if !keyword.eq_ignore_ascii_case("non") {
        return None;
    }
    let mut excluded = Vec::new();
    for alternative in list.split(['/', ',', ';']) {
        match joined(alternative) {
            Some(values) => excluded.extend(values),
            None => {
                for piece in alternative.split('+') {
                    excluded.extend(values(piece.trim())?.pop());
                }
            }
        }
    }
    let feature = &excluded.first()?.feature;
    let is_uniform = excluded.iter().all(|value| value.feature == *feature);
    (is_uniform && UNIMORPH.map().inventory.contains_key(feature)).then_some(excluded)
}

fn complement(excluded: &[Value]) -> Vec<Value> {
    let feature = &excluded[0].feature;
    let atoms = UNIMORPH.map().inventory[feature].iter();
    let all = atoms.map(|atom| Value::new(feature, atom));
    all.filter(|value| !excluded.contains(value)).collect()
}

/// Never an empty list.
fn values(label: &str) -> Option<Vec<Value>> {
    let label = label.to_uppercase();
    for bundled in [&UNIMORPH, &UNIMORPH_RARE] {
        if let Some(values) = bundled.map().values(&label, ANYWHERE) {
            return Some(values);
        }
    }
    let is_numbered = |start: &str| {
        let number = label.strip_prefix(start);
        number.is_some_and(|number| number.parse::<u8>().is_ok())
    };
    if ["BANTU", "BANT", "NAKH"].into_iter().any(is_numbered) {
        return Some(vec![Value::new("gender", label.to_lowercase())]);
    }
    let is_plain = label.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if label.starts_with("LGSPEC") && is_plain {
        return Some(vec![Value::new("lgspec", label.to_lowercase())]);
    }
    let argument = label.strip_prefix("ARG").unwrap_or(&label);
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
    let read_role = |(start, prefix)| agreement(argument.strip_prefix(start)?, prefix);
    roles.into_iter().find_map(read_role)
}

/// A person, perhaps with a number and one more trait: `3`, `1P`, `3SF`, `1PI`.
fn agreement(code: &str, prefix: &str) -> Option<Vec<Value>> {
    const NUMBERS: [(&str, &str); 5] = [
        ("SG", "sg"),
        ("PL", "pl"),
        ("S", "sg"),
        ("D", "du"),
        ("P", "pl"),
    ];
    let value = |feature: &str, atom: &str| Value::new(format!("{prefix}{feature}"), atom);
    let (person, mut rest) = code.split_at_checked(1)?;
    if !"01234".contains(person) {
        return None;
    }
    let mut values = vec![value("person", person)];
    for (code, number) in NUMBERS {
        if let Some(after) = rest.strip_prefix(code) {
            values.push(value("number", number));
            rest = after;
            break;
        }
    }
    match rest {
        "" => {}
        "M" => values.push(value("gender", "masc")),
        "F" => values.push(value("gender", "fem")),
        "I" => values.push(value("clusivity", "incl")),
        "E" => values.push(value("clusivity", "excl")),
        "INFM" => values.push(value("politeness", "infm")),
        "FORM" => values.push(value("politeness", "form")),
        "HUM" => values.push(value("animacy", "hum")),
        _ => return None,
    }
    Some(values)
}
