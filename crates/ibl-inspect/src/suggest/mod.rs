//! New classes for the superclass lists and statements that many words repeat: the paper's last perspective.
//!
//! Savings are counted in lines of a source that has each superclass, constraint and variant on a line of its own.

mod profiles;
pub(crate) mod source;

use crate::hierarchy::inspector::Inspector;
use ibl_compile::internal::{
    self as compiler, Class, ClassId, Hierarchy, Numbered, Super, SupersId,
};
use ibl_unify::Arena;
use profiles::{Profiles, Statement};
use rustc_hash::FxHashMap;
use source::Suggestion;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Fewer words than this are not worth a class.
const MIN_WORDS: usize = 3;
/// Of a longer list of superclasses, only the whole is tried.
const MAX_SUPERS: usize = 8;
/// How often a candidate gives up words to gain statements.
const MAX_NARROWINGS: usize = 16;

/// A profile, with the superclasses that a new class would stand for. An empty run puts the class first.
#[derive(Clone, Debug)]
struct Member {
    profile: usize,
    run: Range<usize>,
}

/// What the members of a candidate have in common at the least.
#[derive(PartialEq, Eq, Hash)]
enum Seed<'h> {
    Supers(&'h [Super]),
    Statement(u32),
}

/// A possible class.
#[derive(Debug, Default)]
struct Candidate {
    saving: usize,
    statements: Vec<u32>,
    members: Vec<Member>,
}

impl Inspector {
    /// At most `limit` classes, the best first. No word has more than one, so any of them can be adopted.
    pub fn suggest(self, limit: usize) -> Vec<Suggestion> {
        let Inspector {
            classes,
            mut hierarchy,
            mut terms,
            ..
        } = self;
        let mut profiles = Profiles::new(&classes, &hierarchy, MIN_WORDS);
        let mut seeds = seeds(&profiles, &hierarchy);
        let savings = seeds
            .iter()
            .map(|members| profiles.best(members.clone()).saving);
        let mut queue: BinaryHeap<_> = savings.zip((0..seeds.len()).map(Reverse)).collect();
        let mut checked = vec![false; seeds.len()];
        let mut writer = source::Writer::new(&classes);
        let mut suggestions = Vec::new();
        // Savings shrink as words are taken, so one is worked out again only when it comes to the top.
        while suggestions.len() < limit
            && let Some((promised @ 1.., Reverse(seed))) = queue.pop()
        {
            seeds[seed].retain(|member| !profiles.profiles[member.profile].words.is_empty());
            if !std::mem::replace(&mut checked[seed], true) {
                let mut known = FxHashMap::default();
                seeds[seed].retain(|member| {
                    let supers = profiles.profiles[member.profile].supers;
                    let run = member.run.clone();
                    *known.entry(supers).or_insert_with(|| {
                        keeps_precedence(&mut hierarchy, &mut terms, supers, run)
                    })
                });
            }
            let Candidate {
                saving,
                statements,
                members,
            } = profiles.best(seeds[seed].clone());
            queue.push((saving, Reverse(seed)));
            if saving >= promised {
                let supers = &classes[profiles.profiles[members[0].profile].words[0]].supers
                    [members[0].run.clone()];
                let words = members.iter().flat_map(|member| {
                    std::mem::take(&mut profiles.profiles[member.profile].words)
                });
                let words = words.collect();
                suggestions.push(writer.suggestion(
                    saving,
                    supers,
                    &profiles.statements,
                    &statements,
                    words,
                ));
            }
        }
        suggestions.sort_by_key(|suggestion| Reverse(suggestion.saving));
        suggestions
    }
}

/// For each run of superclasses and each statement, the profiles that have it.
fn seeds(profiles: &Profiles, hierarchy: &Hierarchy) -> Vec<Vec<Member>> {
    let mut numbers = Numbered::default();
    let mut seeds = Vec::<Vec<Member>>::new();
    for (number, profile) in profiles.profiles.iter().enumerate() {
        let supers = &hierarchy.supers[profile.supers.at()];
        let mut runs = Vec::new();
        match supers.len() {
            count @ ..=MAX_SUPERS => {
                runs.extend((0..count).flat_map(|at| (at + 1..=count).map(move |end| at..end)))
            }
            count => runs.push(0..count),
        }
        let runs = runs
            .into_iter()
            .map(|run| (Seed::Supers(&supers[run.clone()]), run));
        for (seed, run) in runs.chain(
            profile
                .statements
                .iter()
                .map(|&statement| (Seed::Statement(statement), 0..0)),
        ) {
            let seed = numbers.number(seed) as usize;
            seeds.resize_with(seeds.len().max(seed + 1), Vec::new);
            seeds[seed].push(Member {
                profile: number,
                run,
            });
        }
    }
    seeds
}

impl Profiles {
    /// The statements that a member could give up. Defaults and variants keep their order only in a first superclass.
    fn movable(&self, member: &Member) -> impl Iterator<Item = u32> {
        let statements = self.profiles[member.profile].statements.iter().copied();
        statements.filter(|&at| {
            member.run.start == 0 || matches!(self.statements[at as usize].1, Statement::Main(_))
        })
    }

    /// The best class found by narrowing `members`, again and again, to those with the most repeated further statement.
    fn best(&self, mut members: Vec<Member>) -> Candidate {
        let mut best = Candidate::default();
        for _ in 0..MAX_NARROWINGS {
            let mut counts = FxHashMap::<u32, usize>::default();
            let mut words = 0;
            for member in &members {
                let count = self.profiles[member.profile].words.len();
                words += count;
                for statement in self.movable(member) {
                    *counts.entry(statement).or_default() += count;
                }
            }
            if words < MIN_WORDS {
                break;
            }
            let lines = |statement: u32| self.statements[statement as usize].1.lines();
            let (shared, further): (Vec<_>, Vec<_>) =
                counts.into_iter().partition(|&(_, count)| count == words);
            let moved = members[0].run.len()
                + shared
                    .iter()
                    .map(|&(statement, _)| lines(statement))
                    .sum::<usize>();
            // Each word names the class instead, and the class has the moved lines and its own first one.
            let saving = (words * moved).saturating_sub(words + moved + 1);
            if saving > best.saving {
                let statements = shared.into_iter().map(|(statement, _)| statement).collect();
                best = Candidate {
                    saving,
                    statements,
                    members: members.clone(),
                };
            }
            let worth = |&(statement, count): &(u32, usize)| {
                (count * (moved + lines(statement)), Reverse(statement))
            };
            let Some((next, _)) = further
                .into_iter()
                .filter(|&(_, count)| count >= MIN_WORDS)
                .max_by_key(worth)
            else {
                break;
            };
            members.retain(|member| self.movable(member).any(|statement| statement == next));
        }
        best
    }
}

/// Whether a word keeps the order of its precedence list if it inherits the `run` of its superclasses through a class.
fn keeps_precedence(
    hierarchy: &mut Hierarchy,
    terms: &mut Arena<'_>,
    supers: SupersId,
    run: Range<usize>,
) -> bool {
    let mut direct = hierarchy.supers[supers.at()].clone();
    let new = ClassId(hierarchy.classes.len() as u32);
    let before = compiler::order(hierarchy, &direct, terms).ok();
    let supers = SupersId(hierarchy.supers.len() as u32);
    hierarchy
        .supers
        .push(direct.splice(run, [(new, Vec::new())]).collect());
    // Only the superclasses of a class bear on the order, so any class will do for the rest.
    let Class { span, ty, body, .. } = hierarchy.classes[0];
    let (name, strings, source) = Default::default();
    hierarchy.classes.push(Class {
        name,
        span,
        lexical: false,
        ty,
        supers,
        body,
        strings,
        source,
        structures: 0,
    });
    let after = compiler::order(hierarchy, &direct, terms).ok();
    hierarchy.classes.pop();
    hierarchy.supers.pop();
    before.zip(after).is_some_and(|(before, after)| {
        after
            .into_iter()
            .filter(|member| member.class != new)
            .eq(before)
    })
}
