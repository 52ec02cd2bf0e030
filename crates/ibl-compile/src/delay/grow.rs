//! Grows the tree of each stored word, without keeping the words in it.
//!
//! Words with one trace fire the same generators. Where no guard below them looks at their strings, they also have one
//! tree, so it is grown for the first of them alone.

use super::forest::Node;
use super::templates;
use crate::context::budget::Budget;
use crate::context::limits::{MAX_CHAIN, MAX_DELAYED_PATTERNS, MAX_DELAYED_STEPS, MAX_EDGES};
use crate::context::numbered::Numbered;

use crate::front::hierarchy::{Body, Class, ClassId, Hierarchy};
use crate::inherit::extension::{Excess, Inherited};
use crate::inherit::partial::PeResults;
use crate::inherit::precedence::CplId;
use crate::plan::generate::{self, Firing};
use crate::plan::plans::Trace;
use compact_str::CompactString;
use ibl_format::TermId;
use ibl_format::delayed::{Edge, NodeId};
use ibl_format::template::{END, Strings, push_slot};
use ibl_format::term::{Term, flag};
use ibl_syntax::Diagnostic;
use ibl_unify::{Arena, Interner, Limit, Memo, Stop, Unifier};
use rustc_hash::FxHashMap;

/// How many traces a word is tried against before it gets its own.
const CANDIDATES: usize = 64;
/// What it costs to compare one output of a generator with the others, in words that are only walked.
const SIBLING_STEPS: usize = 30;

/// Only words of one kind can share a trace.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Kind {
    pub body: Body,
    pub cpl: CplId,
    pub is_stored: bool,
}

/// What a firing makes of any word with its trace.
#[derive(Clone, Copy)]
struct Output {
    firing: Firing,
    main: TermId,
    /// The text that computes the new word's strings.
    program: u32,
}

/// A pattern while the trees grow.
pub(super) struct Growing {
    pub kind: Kind,
    pub generator: Option<u32>,
    pub trace: Trace,
    pub example: Box<[CompactString]>,
    /// Those of one generator lie together.
    outputs: Vec<Output>,
    /// The tree of all its words, once it is known that they have one.
    tree: Option<NodeId>,
}

/// Why the trees cannot be grown.
pub(super) enum Fault {
    Error(Diagnostic),
    /// A generated word has no element.
    Empty(Box<Class>),
}

struct Grower<'g, 'u> {
    unifier: &'g mut Unifier<'u>,
    hierarchy: &'g Hierarchy,
    pe: &'g PeResults<'g>,
    budget: &'g Budget,
    /// The stored word whose tree is growing, and what each generator on the way down has added to its name.
    root: ClassId,
    path: Vec<u32>,
    /// The patterns of each kind, the last one used first.
    recent: FxHashMap<Kind, Vec<usize>>,
    /// The text for each generator and number among its siblings.
    names: FxHashMap<(u32, usize), u32>,
    steps: usize,
    edges: usize,
    grown: Grown,
}

#[derive(Default)]
pub(super) struct Grown {
    pub patterns: Vec<Growing>,
    pub nodes: Numbered<Node>,
    /// Per node: how many nodes its tree has, and how long its longest chain is.
    sizes: Vec<u32>,
    heights: Vec<usize>,
    pub roots: FxHashMap<ClassId, NodeId>,
    pub texts: Interner,
}

/// The trees of some stored words, of which there is at least one.
pub(super) fn trees(
    unifier: &mut Unifier<'_>,
    hierarchy: &Hierarchy,
    pe: &PeResults<'_>,
    budget: &Budget,
    roots: &[ClassId],
) -> Result<Grown, Fault> {
    let grower = Grower {
        unifier,
        hierarchy,
        pe,
        budget,
        root: roots[0],
        path: Vec::new(),
        recent: FxHashMap::default(),
        names: FxHashMap::default(),
        steps: 0,
        edges: 0,
        grown: Grown::default(),
    };
    grower.run(roots)
}

impl Grower<'_, '_> {
    fn run(mut self, roots: &[ClassId]) -> Result<Grown, Fault> {
        let mut strings = Strings::default();
        for &root in roots {
            let word = &self.hierarchy[root];
            self.root = root;
            strings.clear();
            for text in word.slots() {
                strings.push(text);
            }
            let kind = Kind {
                body: word.body,
                cpl: self.pe.precedence.of(word.supers),
                is_stored: true,
            };
            let pattern = self.pattern(kind, None, &mut strings)?;
            let tree = self.tree(pattern, &mut strings)?;
            self.grown.roots.insert(root, tree);
        }
        Ok(self.grown)
    }

    /// The name of the word that is `depth` generators down the path.
    fn name(&self, depth: usize) -> CompactString {
        let mut name = self.hierarchy[self.root].name.clone();
        for &end in &self.path[..depth] {
            name.push_str(&String::from_utf8_lossy(self.grown.texts.get(end)));
        }
        name
    }

    fn past_limit(&self, excess: impl Into<Excess>) -> Fault {
        Fault::Error(
            excess
                .into()
                .at(&self.name(self.path.len()), self.hierarchy[self.root].span),
        )
    }

    fn too_many(&self, what: &str, limit: usize) -> Fault {
        let word = &self.hierarchy[self.root];
        let message = format!(
            "the limit on {what} is {limit}, and word `{}` passes it",
            word.name
        );
        let help = "words are walked one by one where a generator tests their strings, or fires on several of their elements";
        Fault::Error(Diagnostic::error(word.span, message).help(help))
    }

    fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.steps += steps;
        if self.steps > MAX_DELAYED_STEPS {
            return Err(self.too_many("steps to fire delayed generators", MAX_DELAYED_STEPS));
        }
        Ok(())
    }

    /// The pattern of the word at the end of the path.
    fn pattern(
        &mut self,
        kind: Kind,
        generator: Option<u32>,
        strings: &mut Strings,
    ) -> Result<usize, Fault> {
        let mappings = &self.unifier.schema().mappings;
        let recent = self.recent.entry(kind).or_default();
        let fits = |&pattern: &usize| self.grown.patterns[pattern].trace.fits(strings, mappings);
        if let Some(rank) = recent.iter().position(fits) {
            recent[..=rank].rotate_right(1);
            let pattern = recent[0];
            self.spend(1 + rank)?;
            return Ok(pattern);
        }
        let pattern = self.grown.patterns.len();
        recent.insert(0, pattern);
        recent.truncate(CANDIDATES);
        if pattern == MAX_DELAYED_PATTERNS {
            return Err(self.too_many("patterns of delayed words", MAX_DELAYED_PATTERNS));
        }
        let growing = self.record(kind, generator, strings)?;
        self.grown.patterns.push(growing);
        Ok(pattern)
    }

    fn record(
        &mut self,
        kind: Kind,
        generator: Option<u32>,
        strings: &Strings,
    ) -> Result<Growing, Fault> {
        let root = &self.hierarchy[self.root];
        let word = Class {
            name: self.name(self.path.len()),
            span: root.span,
            lexical: true,
            ty: self.unifier.schema().root(),
            supers: generator.map_or(root.supers, |generator| {
                self.hierarchy.generators[generator as usize].supers
            }),
            body: kind.body,
            strings: strings
                .among(0..strings.count())
                .map(CompactString::from_utf8_lossy)
                .collect(),
            source: None,
            structures: 1,
        };
        let classes = self
            .pe
            .inherited(kind.cpl, Inherited::new(&self.unifier.terms, [kind.body]));
        let results = self.pe.parts[&kind.cpl].results.iter();
        let parts: Vec<_> = results.map(|id| &self.pe.results[id.at()]).collect();
        let trace = Trace::record(
            self.unifier,
            self.hierarchy,
            &word,
            &classes,
            &parts,
            self.budget,
        );
        let trace = trace.map_err(|excess| self.past_limit(excess))?;
        if trace.elements == 0 {
            return Err(Fault::Empty(Box::new(word)));
        }
        // The other offspring of a stored word are stored too.
        let mut outputs = Vec::new();
        for &firing in &trace.firings {
            if !kind.is_stored || self.hierarchy.generators[firing.generator as usize].delayed {
                outputs.push(self.output(firing, &trace));
            }
        }
        outputs.sort_by_key(|output| output.firing.generator);
        Ok(Growing {
            kind,
            generator,
            trace,
            example: word.strings,
            outputs,
            tree: None,
        })
    }

    /// Gives the output of a firing slots of its own, one for each template that it uses.
    fn output(&mut self, firing: Firing, trace: &Trace) -> Output {
        let computed = templates::parse(trace.programs.get(firing.program));
        let mut own = Interner::default();
        let mut renumber = |terms: &mut Arena<'_>, leaf| {
            let Term::Slot(slot) = terms.get(leaf) else {
                return leaf;
            };
            let number = match slot.checked_sub(trace.slots) {
                Some(at) => own.intern(computed[at as usize].0),
                None => {
                    let mut template = Vec::new();
                    push_slot(&mut template, slot);
                    template.push(END);
                    own.intern(&template)
                }
            };
            terms.slot(number)
        };
        let main = self.unifier.terms.replace(
            firing.output,
            flag::SLOT,
            &mut Memo::default(),
            &mut renumber,
        );
        Output {
            firing,
            main,
            program: self.grown.texts.intern(own.bytes()),
        }
    }

    /// The outputs that make distinct words of these strings, and whether that depended on the strings.
    fn distinct(
        &mut self,
        pattern: usize,
        strings: &mut Strings,
    ) -> Result<(Vec<Output>, bool), Fault> {
        let Growing { outputs, trace, .. } = &self.grown.patterns[pattern];
        let mut kept = Vec::new();
        let mut compared = 0;
        for siblings in outputs.chunk_by(|a, b| a.firing.generator == b.firing.generator) {
            if let [only] = siblings {
                kept.push(*only);
                continue;
            }
            let firings = siblings.iter().map(|output| output.firing);
            // The words are not kept, so they count towards no total.
            let words = generate::offspring(
                self.unifier,
                self.root,
                self.hierarchy,
                &trace.programs,
                firings,
                strings,
                &Budget::default(),
            );
            kept.extend(
                words
                    .map_err(|excess| self.past_limit(excess))?
                    .iter()
                    .map(|word| siblings[word.firing]),
            );
            compared += siblings.len();
        }
        self.spend(compared * SIBLING_STEPS)?;
        Ok((kept, compared > 0))
    }

    /// The tree of the word at the end of the path.
    fn tree(&mut self, pattern: usize, strings: &mut Strings) -> Result<NodeId, Fault> {
        // A known tree may be too deep for this place, and is then grown again for the error.
        if let Some(tree) = self.grown.patterns[pattern].tree
            && self.chain_length() + self.grown.heights[tree.at()] <= MAX_CHAIN
        {
            return Ok(tree);
        }
        let (outputs, mut depends_on_strings) = self.distinct(pattern, strings)?;
        let mut node = Node {
            pattern,
            edges: Vec::new(),
            size: 1,
        };
        let mut height = 0;
        let mut own = Strings::default();
        for siblings in outputs.chunk_by(|a, b| a.firing.generator == b.firing.generator) {
            for (output, nth) in siblings.iter().zip(1..) {
                let name = self.name_end(output.firing.generator, nth);
                self.path.push(name);
                let child_pattern = self.child(output, strings, &mut own)?;
                let child = self.tree(child_pattern, &mut own)?;
                self.path.pop();
                let grown = &self.grown.patterns[child_pattern];
                depends_on_strings |= grown.tree.is_none() || !grown.trace.guards.is_empty();
                node.edges.push(Edge {
                    child,
                    offset: node.size,
                    name,
                    program: output.program,
                });
                let size = node.size.checked_add(self.grown.sizes[child.at()]);
                node.size = size.ok_or_else(|| {
                    self.too_many("delayed words from one word", u32::MAX as usize)
                })?;
                height = height.max(1 + self.grown.heights[child.at()]);
            }
        }
        let size = node.size;
        let edges = node.edges.len();
        let tree = NodeId(self.grown.nodes.number(node));
        if tree.at() == self.grown.sizes.len() {
            self.grown.sizes.push(size);
            self.grown.heights.push(height);
            self.edges += edges;
            if self.edges > MAX_EDGES {
                return Err(self.too_many("distinct firings of delayed generators", MAX_EDGES));
            }
        }
        self.grown.patterns[pattern].tree = Some(tree).filter(|_| !depends_on_strings);
        Ok(tree)
    }

    fn name_end(&mut self, generator: u32, nth: usize) -> u32 {
        *self.names.entry((generator, nth)).or_insert_with(|| {
            let end = generate::name_end(&self.hierarchy.generators[generator as usize], nth);
            self.grown.texts.intern(end.as_bytes())
        })
    }

    /// How many generators have fired for the word at the end of the path.
    fn chain_length(&self) -> usize {
        generate::lineage(self.hierarchy, self.root).count() - 1 + self.path.len()
    }

    /// Sets `own` to the strings of the word at the end of the path, and gives its pattern.
    fn child(
        &mut self,
        output: &Output,
        parent: &mut Strings,
        own: &mut Strings,
    ) -> Result<usize, Fault> {
        let generator = &self.hierarchy.generators[output.firing.generator as usize];
        if self.chain_length() > MAX_CHAIN {
            let names: Vec<_> = (1..=self.path.len())
                .map(|depth| self.name(depth))
                .collect();
            let cause = generate::chain_too_long();
            return Err(Fault::Error(generate::refusal(
                self.hierarchy,
                self.root,
                &names,
                generator,
                &cause,
            )));
        }
        let slots = parent.count();
        let ran = parent.run(
            self.grown.texts.get(output.program),
            0,
            &self.unifier.schema().mappings,
        );
        ran.ok_or_else(|| self.past_limit(Stop::Limit(Limit::String)))?;
        own.clear();
        for text in parent.among(slots..parent.count()) {
            own.push(text);
        }
        parent.truncate(slots);
        let kind = Kind {
            body: generate::body(output.main, &mut self.unifier.terms),
            cpl: self.pe.precedence.of(generator.supers),
            is_stored: false,
        };
        self.pattern(kind, Some(output.firing.generator), own)
    }
}
