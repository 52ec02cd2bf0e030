//! Random lexicons whose generators stack affixes and change sounds in every way that the language has.

use crate::sound_changes::Mapping;
use fastrand::Rng;

const TEXTS: [&str; 9] = ["", "a", "b", "e", "ab", "ba", "ä", "\u{308}", "bb"];
const MAPPINGS: usize = 3;
const LAYERS: usize = 3;

fn text(rng: &mut Rng) -> String {
    format!("\"{}\"", TEXTS[rng.usize(..TEXTS.len())])
}

/// An operand that is computed from the input's strings.
fn operand(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..if depth == 0 { 3 } else { 10 }) {
        0 | 1 => "in^form".into(),
        2 => ["in^form", "in^lemma", "in^stem"][rng.usize(..3)].into(),
        3..=5 => format!("m{}({})", rng.usize(..MAPPINGS), operand(rng, depth - 1)),
        6 | 7 => format!("concat({}, {})", operand(rng, depth - 1), text(rng)),
        8 => format!(
            "concat({}, {}, {})",
            text(rng),
            operand(rng, depth - 1),
            text(rng)
        ),
        _ => format!("concat({}, {})", operand(rng, depth - 1), operand(rng, 0)),
    }
}

/// What a generator says about the output's form.
fn change(rng: &mut Rng) -> String {
    match rng.u8(..12) {
        0 => format!("out^form = {}", text(rng)),
        1 => format!("concat(out^form, {}, in^form)", text(rng)),
        2 => format!("({} or {})", change(rng), change(rng)),
        3 => format!(
            "(in^num = sg, {} or in^num = pl, {})",
            change(rng),
            change(rng)
        ),
        4 => format!("not ends_with(in^form, \"b\"), {}", change(rng)),
        5..=7 => format!("m{}({}, out^form)", rng.usize(..MAPPINGS), operand(rng, 1)),
        _ => format!("concat({}, {}, out^form)", operand(rng, 2), text(rng)),
    }
}

pub fn source(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut lines = vec![
        "type num = {sg, pl}.".to_owned(),
        "type entry = [form: string, lemma: string, stem: string, num: num, gener: generator]."
            .into(),
        "root entry. key form. key lemma.".into(),
        "class one main form = lemma.".into(),
        "class two variant num = sg, form = lemma variant num = pl, concat(stem, \"e\", form)."
            .into(),
        "class both variant num = sg variant num = pl.".into(),
    ];
    lines.extend((0..MAPPINGS).map(|number| Mapping::random(rng).source(&format!("m{number}"))));
    for layer in 0..=LAYERS {
        let later = (layer..LAYERS).flat_map(|later| [format!("g{later}a"), format!("g{later}b")]);
        let fired: Vec<_> = later.filter(|_| rng.u8(..4) > 0).collect();
        let fired = if fired.is_empty() {
            "none".into()
        } else {
            fired.join(" | ")
        };
        lines.push(format!("class layer{layer} main gener = {fired}."));
    }
    for layer in 0..LAYERS {
        for name in ["a", "b"] {
            let variants = if rng.u8(..5) == 0 { ", both" } else { "" };
            let lemma = ["in^lemma", "in^lemma", "in^form", "\"e\""][rng.usize(..4)];
            lines.push(format!(
                "generator g{layer}{name} inherit layer{}{variants} main {}, out^lemma = {lemma}, out^stem = in^stem.",
                layer + 1,
                change(rng)
            ));
        }
    }
    for word in 0..rng.usize(1..6) {
        let mut stem = || {
            (0..rng.usize(1..4))
                .map(|_| TEXTS[rng.usize(1..7)])
                .collect::<String>()
        };
        let strings = format!("lemma = \"{}\", stem = \"{}\"", stem(), stem());
        let class = ["one", "two"][rng.usize(..2)];
        lines.push(format!(
            "word w{word} inherit {class}, layer0 main {strings}."
        ));
    }
    lines.join("\n")
}
