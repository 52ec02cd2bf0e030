//! Which of two columns holds the forms. The rows have been read as if the first did.

use super::profile::{percent, spread};
use crate::columns::Order;
use crate::formats::reader::{IsListed, Reader};
use crate::rows::{Row, Strings};
use crate::tags::{self, Kind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Ordering;

/// So many rows are looked up in a lexicon, or show their tag set.
const SAMPLE: usize = 1000;
/// No list of homographs is longer.
const MAX_HOMOGRAPHS: usize = 200_000;

/// `None` if the rows of the present file cannot tell.
pub(super) fn settle(reader: &Reader<'_>) -> Option<Order> {
    let table = Table {
        rows: reader.rows.of_this_file(),
        words: &reader.rows.words,
        tags: &reader.rows.tags,
    };
    if let Some(order) = reader
        .is_listed
        .and_then(|lexicon| table.by_lexicon(lexicon))
    {
        return Some(order);
    }
    let kind = tags::recognise(spread(table.rows, SAMPLE).map(|row| table.tags.get(row.tag)));
    let has_semicolons = || {
        table
            .rows
            .iter()
            .any(|row| table.tags.get(row.tag).contains(';'))
    };
    // The order in which the makers of a tag set write their tables. Some sets are seldom seen in any other.
    let (firm_custom, loose_custom) = match kind {
        Some(Kind::UniMorph) if has_semicolons() => (Some(Order::LemmaFirst), None),
        Some(Kind::Morphy) => (Some(Order::FormFirst), None),
        Some(Kind::Penn | Kind::Russian | Kind::Polish | Kind::Multext) => {
            (None, Some(Order::FormFirst))
        }
        _ => (None, None),
    };
    if table.rows.iter().all(|row| row.form == row.lemma) {
        return Some(reader.order.or(firm_custom).unwrap_or(Order::FormFirst));
    }

    let signs = Signs::measure(&table);
    let order = signs.weigh([reader.order, firm_custom]);
    let order = order.or_else(|| signs.weigh([reader.order, loose_custom.or(firm_custom)]))?;
    let is_customary = firm_custom.or(loose_custom) == Some(order);
    let is_doubtful = !is_customary && table.may_list_homographs(order, &signs, kind.as_ref());
    (!is_doubtful).then_some(order)
}

struct Table<'a> {
    rows: &'a [Row],
    words: &'a Strings,
    tags: &'a Strings,
}

/// What is measured in one column.
struct Measure {
    distinct: usize,
    bytes: usize,
}

/// A lemma has several forms far more often than a form has several lemmas, and forms are longer.
struct Signs {
    by_count: Option<Order>,
    by_length: Option<Order>,
    /// How many distinct values the columns have.
    fewer: usize,
    more: usize,
}

impl Signs {
    fn measure(table: &Table<'_>) -> Self {
        let first = table.measure(|row| row.form);
        let second = table.measure(|row| row.lemma);
        Self {
            by_count: forms_have_more(first.distinct, second.distinct),
            by_length: forms_have_more(first.bytes, second.bytes),
            fewer: first.distinct.min(second.distinct),
            more: first.distinct.max(second.distinct),
        }
    }

    /// Where the counts are too close to decide alone, two signs must agree and none may object.
    fn weigh(&self, customs: [Option<Order>; 2]) -> Option<Order> {
        let is_clear = self.more * 10 >= self.fewer * 11;
        let is_sure = is_clear && self.more - self.fewer >= 3;
        if is_sure || self.by_count.is_some() && self.by_count == self.by_length {
            return self.by_count;
        }
        let measured = [self.by_count, self.by_length.filter(|_| !is_clear)];
        let signs: Vec<Order> = measured.into_iter().chain(customs).flatten().collect();
        let &first = signs.first()?;
        let are_enough = signs.len() >= 2 || is_clear && self.by_length.is_none();
        (are_enough && signs.iter().all(|&sign| sign == first)).then_some(first)
    }
}

fn forms_have_more(first: usize, second: usize) -> Option<Order> {
    match first.cmp(&second) {
        Ordering::Greater => Some(Order::FormFirst),
        Ordering::Less => Some(Order::LemmaFirst),
        Ordering::Equal => None,
    }
}

impl Table<'_> {
    fn measure(&self, column: fn(&Row) -> u32) -> Measure {
        let mut is_seen = vec![false; self.words.len()];
        let mut measure = Measure {
            distinct: 0,
            bytes: 0,
        };
        for word in self.rows.iter().map(column) {
            measure.bytes += self.words.get(word).len();
            if !is_seen[word as usize] {
                is_seen[word as usize] = true;
                measure.distinct += 1;
            }
        }
        measure
    }

    /// A lexicon lists the rows that are to be hidden from it, and often the lemmas of those that are added to it.
    fn by_lexicon(&self, is_listed: IsListed<'_>) -> Option<Order> {
        let inflected: Vec<&Row> = self
            .rows
            .iter()
            .filter(|row| row.form != row.lemma)
            .collect();
        let mut as_read = 0;
        let mut turned = 0;
        for row in spread(&inflected, SAMPLE) {
            let first = self.words.get(row.form);
            let second = self.words.get(row.lemma);
            as_read += usize::from(is_listed(first, second) || is_listed(second, second));
            turned += usize::from(is_listed(second, first) || is_listed(first, first));
        }
        let is_clear = as_read.max(turned) > 2 * as_read.min(turned);
        forms_have_more(as_read, turned).filter(|_| is_clear)
    }

    /// Whether the supposed lemmas may be forms that belong to several words each, as `saw` does.
    fn may_list_homographs(&self, order: Order, signs: &Signs, kind: Option<&Kind>) -> bool {
        if self.rows.len() > MAX_HOMOGRAPHS
            || signs.more > 3 * signs.fewer
            || signs.by_count != Some(order)
        {
            return false;
        }
        let in_order = |row: &Row| match order {
            Order::FormFirst => *row,
            Order::LemmaFirst => Row {
                form: row.lemma,
                lemma: row.form,
                tag: row.tag,
            },
        };
        let rows: Vec<Row> = self.rows.iter().map(in_order).collect();
        let inflected = rows.iter().filter(|row| row.form != row.lemma);
        let is_longer =
            |row: &Row| self.words.get(row.form).len() > self.words.get(row.lemma).len();
        if percent(inflected, is_longer) >= 60 {
            return false;
        }

        // The forms of one word have one part of speech, and homographs seldom have.
        let Some(kind) = kind else {
            let has_no_tags = rows.iter().all(|row| self.tags.get(row.tag).is_empty());
            let lemmas = rows.iter().filter(|row| row.form == row.lemma).count();
            return has_no_tags && lemmas * 5 >= rows.len() * 2;
        };
        let mut parts_of_speech = FxHashMap::default();
        for row in &rows {
            let entry = parts_of_speech.entry(row.tag);
            entry.or_insert_with(|| kind.part_of_speech(self.tags.get(row.tag)));
        }
        let words = |column: fn(&Row) -> u32| {
            let pairs = rows
                .iter()
                .map(|row| (column(row), &parts_of_speech[&row.tag]));
            pairs.collect::<FxHashSet<_>>().len()
        };
        let surplus = words(|row| row.form).saturating_sub(words(|row| row.lemma));
        surplus * 2 < signs.more - signs.fewer
    }
}
