//! Delayed generators: the trees of the words that they would make, and the index that finds those again.
//!
//! [`fire()`] has [`grow`] complete one word for each pattern, which gives a [`forest`]. [`labels`] undoes its [`templates`], on
//! strings that [`folding`] has projected, and [`index`] puts the labels together.

mod fire;
mod folding;
mod forest;
mod grow;
mod index;
mod labels;
mod templates;

pub(crate) use fire::fire;
pub(crate) use forest::Forest;
pub(crate) use index::affixes;
