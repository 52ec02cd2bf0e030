//! For each word, a hash of all that its extension is computed from. Words with one hash need not be compared.

use crate::archive::stored::{self, PeResult};
use crate::error::Result;
use ibl::Lexicon;
use ibl_format::delayed::{Delayed, NodeId};
use ibl_format::tables::Digits;
use ibl_format::words::Heading;
use ibl_format::{Damaged, FeatureId, PeId, Section, ShapeId, TermId, varint};
use ibl_unify::{Arena, Digests};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

/// Hashes terms by what they say, and not by where they are stored.
struct TermHasher<'t> {
    terms: Arena<'t>,
    digests: Digests,
}

impl TermHasher<'_> {
    fn add(&mut self, hash: &mut Xxh3, list: &[TermId]) {
        hash.update(&list.len().to_le_bytes());
        for &term in list {
            hash.update(&self.digests.of(&self.terms, term).to_le_bytes());
        }
    }
}

pub(super) fn of_words(lexicon: &Lexicon) -> Result<Vec<u128>> {
    let tables = &lexicon.archive().tables;
    let mut hasher = TermHasher {
        terms: lexicon.archive().terms(),
        digests: Digests::new(u32::MAX),
    };
    let declarations = declarations(lexicon, &mut hasher)?;
    let mut results = Vec::new();
    for id in (0..tables.pe.count()).map(PeId) {
        let PeResult { elements, defaults } = stored::pe_result(lexicon, id)?;
        let mut hash = Xxh3::new();
        hasher.add(&mut hash, &elements);
        hasher.add(&mut hash, &defaults);
        results.push(hash.digest128().to_le_bytes());
    }

    let mut kinds = FxHashMap::<(ShapeId, Digits), u128>::default();
    let mut of_heading = |heading: Heading| -> Result<u128> {
        let kind = (heading.shape, tables.digits(heading)?);
        if !kinds.contains_key(&kind) {
            let body = tables.shapes.body(heading.shape)?;
            let mut hash = declarations.clone();
            hasher.add(&mut hash, &[body.main, body.variants, body.defaults]);
            for (pe, _) in &kind.1.pe_results {
                hash.update(results.get(pe.at()).ok_or(Damaged(Section::Shapes))?);
            }
            hash.update(tables.shapes.order(heading.shape)?);
            kinds.insert(kind.clone(), hash.digest128());
        }
        Ok(kinds[&kind])
    };
    let trees = match &tables.delayed {
        Some(delayed) => of_trees(delayed, &mut of_heading)?,
        None => Vec::new(),
    };

    let mut signatures = Vec::new();
    for word in stored::words(lexicon) {
        let mut bytes = of_heading(tables.words.heading(word)?)?
            .to_le_bytes()
            .to_vec();
        if let Some(root) = tables
            .delayed
            .map(|delayed| delayed.root(word))
            .transpose()?
            .flatten()
        {
            bytes.extend(
                trees
                    .get(root.at())
                    .ok_or(Damaged(Section::Delayed))?
                    .to_le_bytes(),
            );
        }
        let strings = stored::strings(lexicon, word)?;
        for string in strings.among(0..strings.count()) {
            varint::push_bytes(&mut bytes, string);
        }
        signatures.push(xxh3_128(&bytes));
    }
    Ok(signatures)
}

/// For each node, a hash of how the delayed words below it follow from its strings.
fn of_trees(
    delayed: &Delayed<'_>,
    mut of_heading: impl FnMut(Heading) -> Result<u128>,
) -> Result<Vec<u128>> {
    let mut trees: Vec<u128> = Vec::new();
    for node in (0..delayed.node_count()).map(NodeId) {
        let mut bytes = Vec::new();
        for edge in delayed.edges(node)? {
            let edge = delayed.edge(edge)?;
            varint::push_bytes(&mut bytes, delayed.text(edge.program)?);
            bytes.extend(of_heading(delayed.heading(edge.child)?)?.to_le_bytes());
            bytes.extend(
                trees
                    .get(edge.child.at())
                    .ok_or(Damaged(Section::Delayed))?
                    .to_le_bytes(),
            );
        }
        trees.push(xxh3_128(&bytes));
    }
    Ok(trees)
}

/// The types, the mappings and the first key.
fn declarations(lexicon: &Lexicon, hasher: &mut TermHasher<'_>) -> Result<Xxh3> {
    let ibl::Archive {
        container,
        tables,
        schema,
        ..
    } = lexicon.archive();
    let mut hash = Xxh3::new();
    for section in [Section::Types, Section::Mappings] {
        hash.update(container.section(section, false)?.unwrap_or_default());
    }
    let mut terms = vec![schema.root().allows, tables.index.path(0)?];
    for domain in tables.types.domains() {
        terms.extend(
            (0..schema.member_count(domain)).map(|member| schema.member_set(domain, member)),
        );
        for feature in schema.feature_rows(domain).map(FeatureId) {
            terms.extend([schema.needs(feature), schema.value_type(feature).allows]);
        }
    }
    hasher.add(&mut hash, &terms);
    Ok(hash)
}
