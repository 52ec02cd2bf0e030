//! The types of the random lexicons: every kind of type, and every way to combine them.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    String,
    Finite(&'static str),
    /// A record of the family with this top type.
    Record(&'static str),
    List(&'static Kind),
}

pub const ENTRY: Kind = Kind::Record("sign");
pub const GENERATOR: Kind = Kind::Finite("generator");
pub const AGR: Kind = Kind::Record("agree");
pub const HEAD: Kind = Kind::Record("category");
pub const NODE: Kind = Kind::Record("node");
const BIT: Kind = Kind::Finite("bit");
const CASE: Kind = Kind::Finite("case");
const WIDE: Kind = Kind::Finite("wide");

/// More atoms, and more types in a family, than fit one machine word.
const MANY: usize = 70;

pub fn definitions(rng: &mut Rng) -> Vec<String> {
    let mut lines = [
        "type bit = {+, -}.",
        "type case = {nom, gen, dat}.",
        "type lone = {only}.",
        "type agree = [case: case, num: bit, mark: string].",
        "type category = [].",
        "type nominal inherit category = [case: case, agr: agree].",
        "type verbal inherit category = [fin: bit, aux: string, one: lone].",
        "type noun inherit nominal = [].",
        "type verb inherit verbal = [obj: category].",
        "type participle inherit nominal, verbal = [].",
        "type node = [next: node, other: node, val: bit, tag: string].",
        "type sign = [form: string, s: string, t: string, u: string, a: bit, b: bit, c: case, d: case].",
        "type entry inherit sign = [w: wide, v: wide, x: agree, y: agree, h: category, k: category, nm: nominal, \
         m: node, n: node, bits: list(bit), more: list(bit), texts: list(string), args: list(category), \
         deps: list(category), rows: list(list(bit)), gener: generator].",
        "type phrase inherit entry = [e: case, r: string, dtr: entry].",
        "type clitic inherit entry = [].",
        "root entry.",
    ]
    .map(String::from)
    .to_vec();
    let atoms: Vec<_> = (0..MANY).map(|atom| format!("w{atom}")).collect();
    lines.push(format!("type wide = {{{}}}.", atoms.join(", ")));
    if rng.u8(..8) == 0 {
        let leaves: Vec<_> = (0..MANY)
            .map(|leaf| {
                format!(
                    "type leaf{leaf} inherit {} = [].",
                    ["category", "verbal"][leaf % 2]
                )
            })
            .collect();
        lines.insert(rng.usize(..10), leaves.join(" "));
    }
    lines
}

impl Kind {
    pub fn features(self) -> Vec<(&'static str, Kind)> {
        let text = Kind::String;
        match self {
            AGR => vec![("case", CASE), ("num", BIT), ("mark", text)],
            HEAD => vec![
                ("case", CASE),
                ("agr", AGR),
                ("fin", BIT),
                ("aux", text),
                ("one", Kind::Finite("lone")),
                ("obj", HEAD),
            ],
            NODE => vec![("next", NODE), ("other", NODE), ("val", BIT), ("tag", text)],
            Kind::List(member) => vec![("first", *member), ("rest", self)],
            ENTRY => THEMES
                .iter()
                .flat_map(|theme| theme.iter().copied())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Atoms or types that a value of this kind can be.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            BIT => &["+", "-"],
            CASE => &["nom", "gen", "dat"],
            WIDE => &["w0", "w63", "w64", "w69"],
            Kind::Finite("lone") => &["only"],
            HEAD => &[
                "nominal",
                "verbal",
                "noun",
                "verb",
                "participle",
                "category",
            ],
            ENTRY => &["entry", "phrase", "clitic"],
            _ => &[],
        }
    }
}

/// The top-level features, in groups that can be equated. A lexicon keeps to a few, so that its constraints meet.
pub const THEMES: [&[(&str, Kind)]; 14] = [
    &[
        ("form", Kind::String),
        ("s", Kind::String),
        ("t", Kind::String),
        ("u", Kind::String),
    ],
    &[("form", Kind::String), ("s", Kind::String)],
    &[("a", BIT), ("b", BIT)],
    &[("c", CASE), ("d", CASE)],
    &[("a", BIT), ("c", CASE), ("s", Kind::String)],
    &[("w", WIDE), ("v", WIDE)],
    &[("x", AGR), ("y", AGR)],
    &[("h", HEAD), ("k", HEAD)],
    &[("h", HEAD), ("nm", HEAD), ("x", AGR)],
    &[("m", NODE), ("n", NODE)],
    &[
        ("bits", Kind::List(&BIT)),
        ("more", Kind::List(&BIT)),
        ("rows", Kind::List(&Kind::List(&BIT))),
    ],
    &[("texts", Kind::List(&Kind::String)), ("t", Kind::String)],
    &[
        ("args", Kind::List(&HEAD)),
        ("deps", Kind::List(&HEAD)),
        ("h", HEAD),
    ],
    &[
        ("e", CASE),
        ("r", Kind::String),
        ("dtr", ENTRY),
        ("c", CASE),
    ],
];
