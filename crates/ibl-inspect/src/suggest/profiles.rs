//! What words say that a class could say for them, with each repeated piece numbered.

use ibl_compile::internal::{Hierarchy, Numbered, SupersId};
use ibl_syntax::ast::{Class, SectionKind};
use rustc_hash::FxHashSet;

/// Something that can move from a word to a class. Its texts are source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Statement {
    Main(String),
    /// A default, with the statement that has all the defaults after it. A word's defaults come before those of its
    /// superclasses, so only the last ones can move and keep their priority.
    Default(String, Option<u32>),
    /// All variants of a word: split over two classes, they would multiply.
    Variants(Vec<String>),
}

/// A statement with the declared type of its words, on which the reading of its names depends.
pub(super) type Typed = (Option<String>, Statement);

/// Words that have the same superclasses and repeated statements.
#[derive(Debug)]
pub(super) struct Profile {
    pub supers: SupersId,
    /// Numbers of statements, in ascending order.
    pub statements: Vec<u32>,
    /// Positions among the written classes.
    pub words: Vec<usize>,
}

#[derive(Debug)]
pub(super) struct Profiles {
    pub statements: Vec<Typed>,
    pub profiles: Vec<Profile>,
}

impl Statement {
    pub fn lines(&self) -> usize {
        match self {
            Statement::Main(_) | Statement::Default(..) => 1,
            Statement::Variants(variants) => variants.len(),
        }
    }
}

fn statements(word: &Class, numbers: &mut Numbered<Typed>) -> Vec<u32> {
    let mut number =
        |statement| numbers.number((word.ty.as_ref().map(ToString::to_string), statement));
    let constraints = |kind| {
        word.sections_of(kind)
            .flat_map(|description| &description.0)
            .map(ToString::to_string)
    };
    let mut own: Vec<_> = constraints(SectionKind::Main)
        .map(|text| number(Statement::Main(text)))
        .collect();
    let mut later = None;
    for text in constraints(SectionKind::Default)
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
    {
        later = Some(number(Statement::Default(text, later)));
        own.extend(later);
    }
    let variants: Vec<_> = word
        .sections_of(SectionKind::Variant)
        .map(ToString::to_string)
        .collect();
    own.extend((!variants.is_empty()).then(|| number(Statement::Variants(variants))));
    own.sort_unstable();
    own.dedup();
    own
}

impl Profiles {
    /// Keeps the statements that at least `least` words have.
    ///
    /// A word that is inherited from is left out: an heir of two such words would have their new class only once.
    pub fn new(classes: &[Class], hierarchy: &Hierarchy, least: usize) -> Self {
        let inherited: FxHashSet<_> = hierarchy
            .supers
            .iter()
            .flatten()
            .map(|(class, _)| class.at())
            .collect();
        let words = (0..classes.len()).filter(|at| classes[*at].lexical && !inherited.contains(at));
        let mut numbers = Numbered::default();
        let words: Vec<_> = words
            .map(|at| (at, statements(&classes[at], &mut numbers)))
            .collect();
        let statements: Vec<_> = numbers.in_order().into_iter().cloned().collect();
        let mut counts = vec![0; statements.len()];
        for &statement in words.iter().flat_map(|(_, own)| own) {
            counts[statement as usize] += 1;
        }
        let mut kinds = Numbered::default();
        let mut profiles = Vec::new();
        for (at, mut own) in words {
            own.retain(|&statement| counts[statement as usize] >= least);
            let supers = hierarchy.classes[at].supers;
            let kind = kinds.number((supers, own.clone())) as usize;
            profiles.extend((kind == profiles.len()).then(|| Profile {
                supers,
                statements: own,
                words: Vec::new(),
            }));
            profiles[kind].words.push(at);
        }
        Profiles {
            statements,
            profiles,
        }
    }
}
