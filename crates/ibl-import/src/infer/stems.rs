//! Which cells share a stem.

use super::{Cells, Form, Map, Word};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

const MAX_ZONES: usize = 24;
/// The most words that one word becomes because its stems compete.
const MAX_RIVALS: usize = 4;

/// A zone is a set of cells that have one stem in nearly every word. Zone 0 has the lemma's stem.
pub(crate) struct Zones {
    pub of_cell: Vec<usize>,
    /// For each zone, an earlier one whose stem it has by default.
    pub parent: Vec<usize>,
}

/// Leaves each word one stem per cell. A second paradigm (`Banken`, `Bänke`) becomes a second word.
pub(super) fn separate_rivals<'a>(words: Vec<Word<'a>>, cells: &Cells<'_>) -> Vec<Word<'a>> {
    let mut separated = Vec::with_capacity(words.len());
    for mut word in words {
        let rivals = if has_one_stem(&word) { Vec::new() } else { take_rivals(&mut word, cells) };
        let Word { lemma, lexical, particle, .. } = word;
        separated.push(word);
        separated.extend(rivals.into_iter().map(|forms| Word { particle, ..Word::new(lemma, forms, lexical) }));
    }
    separated
}

fn has_one_stem(word: &Word<'_>) -> bool {
    word.forms.iter().all(|form| form.stem() == word.lemma.stem())
}

fn take_rivals<'a>(word: &mut Word<'a>, cells: &Cells<'_>) -> Vec<Vec<Form<'a>>> {
    let mut weights = FxHashMap::<&str, usize>::default();
    word.forms.iter().for_each(|form| *weights.entry(form.stem()).or_default() += cells.of(form).len());
    word.forms.sort_by_key(|form| (form.stem() != word.lemma.stem(), Reverse(weights[form.stem()]), form.stem()));
    let mut layers: [Vec<Form<'a>>; MAX_RIVALS] = Default::default();
    let mut taken = FxHashMap::default();
    for form in word.forms.drain(..) {
        let is_free = |layer, cell| taken.get(&(layer, cell)).is_none_or(|&stem| stem == form.stem());
        match (0..MAX_RIVALS).find(|&layer| cells.of(&form).iter().all(|&cell| is_free(layer, cell))) {
            Some(layer) => {
                taken.extend(cells.of(&form).iter().map(|&cell| ((layer, cell), form.stem())));
                layers[layer].push(form);
            }
            None => word.strays.push(form),
        }
    }
    word.forms = std::mem::take(&mut layers[0]);
    let (rivals, lone): (Vec<_>, Vec<_>) = layers.into_iter().partition(|forms| forms.len() > 1);
    word.strays.extend(lone.into_iter().flatten());
    rivals
}

/// A zone's stem in each word that has several stems, where the word has a form in the zone.
type Column<'a> = Vec<Option<&'a str>>;

/// Finds the zones, and gives the words their stems.
pub(super) fn zones<'a>(words: &mut [Word<'a>], cells: &Cells<'_>) -> Zones {
    let mut uses = vec![0usize; cells.groups.len()];
    words.iter().flat_map(|word| &word.forms).for_each(|form| uses[form.group as usize] += 1);
    let mut attested = vec![0; cells.list.len()];
    for (group, uses) in cells.groups.iter().zip(uses) {
        group.iter().for_each(|&cell| attested[cell as usize] += uses);
    }
    let mut changing: Vec<&mut Word<'a>> = words.iter_mut().filter(|word| !has_one_stem(word)).collect();
    let mut filled: Vec<Vec<(u32, u32)>> = vec![Vec::new(); cells.list.len()];
    for (w, word) in changing.iter().enumerate() {
        for (f, form) in word.forms.iter().enumerate() {
            cells.of(form).iter().for_each(|&cell| filled[cell as usize].push((w as u32, f as u32)));
        }
    }
    let mut order: Vec<usize> = (0..cells.list.len()).collect();
    order.sort_by_key(|&cell| Reverse(attested[cell]));
    let mut columns: Vec<Column<'a>> = vec![changing.iter().map(|word| Some(word.lemma.stem())).collect()];
    let mut of_cell = vec![0; cells.list.len()];
    for cell in order {
        let stem = |&(w, f): &(u32, u32)| (w as usize, changing[w as usize].forms[f as usize].stem());
        of_cell[cell] = join(&mut columns, &filled[cell].iter().map(stem).collect::<Vec<_>>(), attested[cell]);
    }
    let tree = default_tree(&columns);
    let number = |zone: &usize| tree.get_index_of(zone).expect("the tree has every zone");
    let parent: Vec<usize> = tree.values().map(number).collect();
    for (w, word) in changing.iter_mut().enumerate() {
        for (&zone, &parent) in tree.keys().zip(&parent) {
            word.stems.push(columns[zone][w].unwrap_or_else(|| word.stem(parent)));
        }
    }
    Zones { of_cell: of_cell.iter().map(number).collect(), parent }
}

/// Adds a cell with these stems to the zone that fits best, or to a new one.
fn join<'a>(columns: &mut Vec<Column<'a>>, stems: &[(usize, &'a str)], attested: usize) -> usize {
    let misfit = |column: &Column<'a>| {
        let known = stems.iter().filter_map(|&(word, stem)| Some(column[word]? == stem));
        let (same, other) = known.fold((0, 0), |(s, o), same| if same { (s + 1, o) } else { (s, o + 1) });
        (other, Reverse(same))
    };
    let misfits: Vec<(usize, Reverse<usize>)> = columns.iter().map(misfit).collect();
    // A few exceptions are shorter than one more stem.
    let tolerated = (attested / 1000).max(misfits[0].0 / 50);
    let mut zone = (0..columns.len()).min_by_key(|&zone| misfits[zone]).unwrap_or(0);
    if misfits[zone].0 > tolerated && columns.len() < MAX_ZONES {
        zone = columns.len();
        columns.push(vec![None; columns[0].len()]);
    }
    for &(word, stem) in stems {
        columns[zone][word].get_or_insert(stem);
    }
    zone
}

/// Each zone with the one that most often has its stem, parents first: a minimum spanning tree from zone 0.
fn default_tree(columns: &[Column<'_>]) -> Map<usize, usize> {
    let differences = |zone: usize, parent: usize| {
        let stems = columns[zone].iter().zip(&columns[parent]).zip(&columns[0]);
        stems.filter(|&((own, parent), root)| own.is_some() && *own != parent.or(*root)).count()
    };
    let mut tree = Map::from_iter([(0, 0)]);
    let mut outside: Vec<_> = (1..columns.len()).map(|zone| (differences(zone, 0), zone, 0)).collect();
    while let Some(nearest) = (0..outside.len()).min_by_key(|&i| outside[i]) {
        let (_, zone, parent) = outside.swap_remove(nearest);
        tree.insert(zone, parent);
        for (least, other, parent) in &mut outside {
            let count = differences(*other, zone);
            if count < *least {
                (*least, *parent) = (count, zone);
            }
        }
    }
    tree
}
