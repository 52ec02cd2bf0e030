//! The sections and their columns, each as a view of mapped bytes and as data to write.
//!
//! A column named `*_starts` has one row more than its table, and gives each row a range in other columns.

use crate::column::{Bytes, Columns, Field, Ints, Texts, archive};
use crate::container::{Container, FormatError};

macro_rules! sections {
    ($($(#[$doc:meta])* $name:literal $view:ident $data:ident { $($(#[$field_doc:meta])* $field:ident: $kind:ident,)* })*) => {
        /// A section that this version knows.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Section {
            $($(#[$doc])* $view,)*
        }

        impl Section {
            /// Its name in the section table.
            pub fn name(self) -> &'static str {
                match self {
                    $(Section::$view => $name,)*
                }
            }
        }

        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug)]
            pub struct $view<'a> {
                $($(#[$field_doc])* pub $field: $kind<'a>,)*
            }

            impl<'a> $view<'a> {
                /// Finds the columns in a section's bytes, which must be aligned to 4, in constant time.
                pub fn read(bytes: &'a [u8]) -> crate::Result<Self> {
                    let mut columns = Columns::new(Section::$view, bytes)?;
                    Ok($view { $($field: Field::read(&mut columns)?,)* })
                }
            }

            $(#[$doc])*
            #[derive(Clone, Debug, Default)]
            pub struct $data {
                $($(#[$field_doc])* pub $field: <$kind<'static> as Owned>::Data,)*
            }

            impl $data {
                /// The section's name and bytes.
                pub fn write(&self) -> Result<(&'static str, Vec<u8>), FormatError> {
                    let mut columns = Vec::new();
                    $(<$kind>::write(&self.$field, &mut columns);)*
                    Ok(($name, archive(columns).ok_or(FormatError::TooLarge($name))?))
                }
            }
        )*
    };
}

/// Names the type in which a kind of column is written.
pub trait Owned {
    /// That type.
    type Data;
}

impl Owned for Ints<'_> {
    type Data = Vec<u32>;
}

impl Owned for Bytes<'_> {
    type Data = Vec<u8>;
}

impl Owned for Texts<'_> {
    type Data = crate::TextsData;
}

sections! {
    /// The types, as domains with their members and features.
    "types" Types TypesData {
        /// Two rows: the domain of entries, and the set term of the root type.
        root: Ints,
        /// Per domain: 0 string, 1 finite, 2 record family, 3 list.
        domain_kind: Ints,
        /// Per domain: its name in messages.
        domain_name: Texts,
        /// Per domain: its members.
        member_starts: Ints,
        /// Per domain: its features.
        feature_starts: Ints,
        /// Per member: an atom, or a record type. A list's members are the empty and the non-empty list.
        member_name: Texts,
        /// Per member: for a record type, the set term of it and its descendants; otherwise 0.
        member_set: Ints,
        /// Within each domain's range: the members in the byte order of their names.
        member_order: Ints,
        /// Per feature: its name.
        feature_name: Texts,
        /// Per feature: the set term of the members that have it.
        feature_needs: Ints,
        /// Per feature: the domain of its value.
        feature_domain: Ints,
        /// Per feature: the set term of the members that its value may be; 0 for a string.
        feature_allows: Ints,
        /// Within each domain's range: the features in the byte order of their names.
        feature_order: Ints,
    }

    /// The macros, for queries.
    "macros" Macros MacrosData {
        /// In byte order.
        name: Texts,
        /// Per block of macros: their values as source text. See [`crate::macros`].
        block: Texts,
    }

    /// The mappings.
    "mappings" Mappings MappingsData {
        /// In byte order.
        name: Texts,
        /// 0 first, 1 last, 2 prefix, 3 suffix.
        anchor: Ints,
        /// Per mapping: its rules.
        rule_starts: Ints,
        /// Per rule: what it matches. Within a mapping they are distinct, the longest first, and else in byte order.
        from: Texts,
        /// Per rule: the replacement.
        to: Texts,
        /// Per rule: the [edge](crate::mapping::edge) of what it matches.
        edge: Bytes,
    }

    /// The interned feature-structure DAGs.
    "terms" Terms TermsData {
        /// See [`crate::term`].
        bytes: Bytes,
    }

    /// The pe-results.
    "pe" Pe PeData {
        /// Per pe-result: its elements.
        element_starts: Ints,
        /// Per pe-result: the list term of its atomic defaults, in order.
        defaults: Ints,
        /// Per element: its term.
        element: Ints,
    }

    /// The words' own structures, with slots for their strings, and their parts: pe-results with plans.
    "shapes" Shapes ShapesData {
        /// Per shape: the main term.
        main: Ints,
        /// Per shape: the list term of its variants, at least one.
        variants: Ints,
        /// Per shape: the list term of its atomic defaults.
        defaults: Ints,
        /// Per shape: the row of its name template in `templates`.
        name: Ints,
        /// Per shape: the row in `orders` that says which part each next default comes from.
        order: Ints,
        /// Per shape: the offset of the program that runs once for a word, before those of its plans.
        program: Ints,
        /// Per part: its pe-result. See [`crate::words`] for the parts of a word.
        part_pe: Ints,
        /// Per part: its first plan.
        plan_start: Ints,
        /// Per part: how many plans it has. Element `n` takes plan `n / plan_stride % plan_count`.
        plan_count: Ints,
        /// Per part: see `plan_count`.
        plan_stride: Ints,
        /// Templates for the starts of words' names, each with its end mark.
        templates: Texts,
        /// One byte per default: its part. With the empty row, the parts follow each other.
        orders: Texts,
    }

    /// The completion plans.
    "plans" Plans PlansData {
        /// Per plan: the completed term, with slots for strings. Failure where there is no such element.
        skeleton: Ints,
        /// Per plan: the offset of its program.
        program: Ints,
        /// Programs: a length, then the templates that compute further slots.
        programs: Bytes,
    }

    /// The words.
    "words" Words WordsData {
        /// One row: the number of words.
        count: Ints,
        /// One row, which is 1, if each word lists its parts. Otherwise no row.
        partitioned: Ints,
        /// Per block of words: its offset in `strings`.
        block: Ints,
        /// See [`crate::words`].
        strings: Bytes,
    }

    /// One index per key.
    "index" Index IndexData {
        /// Per key: its path term.
        path: Ints,
        /// Per key: an fst from its values to `first word << list_bits | list`.
        fst: Texts,
        /// Per key: see `fst`.
        list_bits: Ints,
        /// Per key: its lists.
        list_starts: Ints,
        /// Per list: its postings.
        posting_starts: Ints,
        /// Per posting: the word, less the list's first word.
        word: Ints,
        /// Per posting: the element that bit 0 of `bits` stands for.
        base: Ints,
        /// Per posting: 32 bits of the word's bitset.
        bits: Ints,
    }

    /// Figures about the source.
    "counts" Counts CountsData {
        /// The name of each.
        name: Texts,
        /// Its value.
        value: Ints,
    }

    /// Optional: the class hierarchy with its positions, as the source files.
    "source" Source SourceData {
        /// Per file: its name, relative to the folder of the first.
        name: Texts,
        /// Per file: its length.
        length: Ints,
        /// Per file: its text as a raw deflate stream.
        text: Texts,
    }

    /// Optional: the groups of a partition.
    "groups" Groups GroupsData {
        /// Per group: the most general classes in it, as source.
        name: Texts,
        /// Per group: how many classes it has.
        classes: Ints,
        /// Per pe-result: its group.
        pe_group: Ints,
    }

    /// Optional: the names of the required features, so that a reader can name those that it lacks.
    "features" Features FeaturesData {
        /// Row `i` names bit `i`.
        name: Texts,
    }
}

/// The sections that every archive has.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each field is the section of that name")]
pub struct Tables<'a> {
    pub types: Types<'a>,
    pub macros: Macros<'a>,
    pub mappings: Mappings<'a>,
    pub terms: Terms<'a>,
    pub pe: Pe<'a>,
    pub shapes: Shapes<'a>,
    pub plans: Plans<'a>,
    pub words: Words<'a>,
    pub index: Index<'a>,
    pub counts: Counts<'a>,
}

impl Section {
    /// The sections of [`Tables`], in the order in which the fingerprint covers them.
    pub const REQUIRED: [Section; 10] = {
        use Section::*;
        [
            Types, Macros, Mappings, Terms, Pe, Shapes, Plans, Words, Index, Counts,
        ]
    };
}

impl<'a> Tables<'a> {
    /// Finds the tables. With `checksums`, every byte of them is checked first.
    pub fn read(container: &Container<'a>, checksums: bool) -> Result<Self, FormatError> {
        let bytes = |section: Section| {
            container
                .section(section, checksums)?
                .ok_or(FormatError::Missing(section.name()))
        };
        Ok(Tables {
            types: Types::read(bytes(Section::Types)?)?,
            macros: Macros::read(bytes(Section::Macros)?)?,
            mappings: Mappings::read(bytes(Section::Mappings)?)?,
            terms: Terms::read(bytes(Section::Terms)?)?,
            pe: Pe::read(bytes(Section::Pe)?)?,
            shapes: Shapes::read(bytes(Section::Shapes)?)?,
            plans: Plans::read(bytes(Section::Plans)?)?,
            words: Words::read(bytes(Section::Words)?)?,
            index: Index::read(bytes(Section::Index)?)?,
            counts: Counts::read(bytes(Section::Counts)?)?,
        })
    }
}
