//! From ranked candidates to owned readings, with their selected values.

use crate::entries::{self, Extent};
use crate::member::Selected;
use crate::rank::Ranked;
use crate::reading::{Origin, Reading};
use crate::worker::Worker;
use ibl::Error;

impl Worker {
    /// Turns the best `limit` of the ranked candidates into readings of `token`, and gives how many there are.
    pub(crate) fn answer(&mut self, token: &str, limit: usize) -> Result<usize, Error> {
        let selects = self.analyzer.setup.selected > 0;
        let mut count = 0;
        for rank in 0..self.ranker.order.len() {
            self.read(token, rank, limit == 1 && !selects)?;
            for at in 0..self.ranker.readings.len() {
                let ranked = self.ranker.readings[at];
                // The token itself is a reading only for want of a better one.
                if count > 0
                    && self.gatherer.finder.found.list[ranked.candidate].origin == Origin::Token
                {
                    continue;
                }
                self.fill(count, token, ranked);
                count = if selects {
                    self.add_rows(count)?
                } else {
                    count + 1
                };
                // Further readings may add their scores to rows that are there.
                if count >= limit && !selects {
                    return Ok(limit);
                }
            }
        }
        Ok(count.min(limit))
    }

    fn fill(&mut self, at: usize, token: &str, ranked: Ranked) {
        if at == self.readings.len() {
            self.readings.push(Reading::default());
        }
        let found = &self.gatherer.finder.found;
        let candidate = &found.list[ranked.candidate];
        let lemma = found.lemma_of(candidate, token);
        let reading = &mut self.readings[at];
        token.clone_into(&mut reading.form);
        lemma.clone_into(&mut reading.lemma);
        found.tags.text(ranked.tag).clone_into(&mut reading.tag);
        reading.origin = candidate.origin;
        reading.score = ranked.score;
        reading.values.clear();
        reading.handle.set(found, candidate);
        reading.constituents.clear();
        if candidate.origin == Origin::Compound {
            let ranges = &found.constituents[candidate.constituents.clone()];
            let word = self.gatherer.cut_word.as_deref();
            reading.constituents.extend(ranges.iter().map(|range| {
                crate::variants::offset_in(token, word, range.start)
                    ..crate::variants::offset_in(token, word, range.end)
            }));
        }
    }

    /// Replaces the reading at `at`, which is the last, by its rows. Gives the new number of readings.
    fn add_rows(&mut self, at: usize) -> Result<usize, Error> {
        let setup = &*self.analyzer.setup;
        let reading = self.readings[at].clone();
        let lexicon = reading.lexicon().unwrap_or(setup.base());
        let member = &setup.members[lexicon];
        let is_own_entry = matches!(reading.origin, Origin::Listed | Origin::Variant);
        let row = |cells: &[Option<&str>]| -> Vec<Option<String>> {
            let cell = |column: usize| cells.get(column).copied().flatten();
            let value = |selected: &Selected| match *selected {
                Selected::Lemma => Some(reading.lemma()),
                Selected::Form(column) if is_own_entry => cell(column),
                Selected::Form(_) => Some(reading.form()),
                Selected::Column(column) => cell(column),
                Selected::Missing => None,
            };
            let values = member.selected.iter().map(value);
            values.map(|value| value.map(String::from)).collect()
        };
        let mut rows = Vec::new();
        if let Some(queries) = &member.filtered {
            let worker = &mut self.gatherer.finder.workers[lexicon];
            let Reading { handle, lemma, .. } = &reading;
            let entries =
                entries::resolve(member, queries, worker, handle, lemma, Extent::Element)?;
            for entry in entries.into_iter().flatten() {
                member.each_row(&entry, &reading.tag, |cells| rows.push(row(cells)))?;
            }
        }
        if rows.is_empty() {
            rows.push(row(&[]));
        }

        let score = reading.score / rows.len() as f32;
        self.readings.truncate(at);
        for values in rows {
            // The rows of one lemma follow each other, so equal ones are seldom far apart.
            let mut recent = self.readings.iter_mut().rev().take(1024);
            match recent.find(|known| known.values == values) {
                Some(known) => known.score += score,
                None => self.readings.push(Reading {
                    values,
                    score,
                    ..reading.clone()
                }),
            }
        }
        Ok(self.readings.len())
    }
}
