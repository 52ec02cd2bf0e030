//! A form, cut into a stem and what surrounds it.

/// Where a form has its word's particle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Particle {
    Absent,
    Before,
    /// After a space.
    After,
}

/// What stands around a stem.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Affix<'a> {
    pub prefix: &'a str,
    pub suffix: &'a str,
    pub particle: Particle,
}

impl Affix<'_> {
    pub(super) fn attach(&self, stem: &str, particle: &str) -> String {
        match self.particle {
            Particle::Absent => [self.prefix, stem, self.suffix].concat(),
            Particle::Before => [particle, self.prefix, stem, self.suffix].concat(),
            Particle::After => [self.prefix, stem, self.suffix, " ", particle].concat(),
        }
    }
}

/// One of the distinct affixes of a category.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AffixId(pub u32);

impl AffixId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One of the distinct sets of cells that some form fills.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GroupId(pub u32);

impl GroupId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of bytes in a form. The limit on a cell's length keeps offsets within 16 bits.
#[derive(Clone, Copy)]
struct Span {
    start: u16,
    end: u16,
}

/// A form or a lemma. Its stem lies within its body, which is the whole without the particle.
#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    pub whole: &'a str,
    /// The cells that it fills. That of a lemma means nothing.
    pub group: GroupId,
    particle: Particle,
    body: Span,
    stem: Span,
}

impl<'a> Form<'a> {
    /// A form that is all stem.
    pub fn new(whole: &'a str, group: GroupId) -> Self {
        debug_assert!(whole.len() <= usize::from(u16::MAX));
        let all = Span {
            start: 0,
            end: whole.len() as u16,
        };
        Self {
            whole,
            group,
            particle: Particle::Absent,
            body: all,
            stem: all,
        }
    }

    pub fn lemma(whole: &'a str) -> Self {
        Self::new(whole, GroupId(0))
    }

    fn slice(&self, start: u16, end: u16) -> &'a str {
        &self.whole[start.into()..end.into()]
    }

    pub fn body(&self) -> &'a str {
        self.slice(self.body.start, self.body.end)
    }

    pub fn stem(&self) -> &'a str {
        self.slice(self.stem.start, self.stem.end)
    }

    pub fn affix(&self) -> Affix<'a> {
        Affix {
            prefix: self.slice(self.body.start, self.stem.start),
            suffix: self.slice(self.stem.end, self.body.end),
            particle: self.particle,
        }
    }

    /// The same form with a prefix and a suffix of these lengths.
    pub fn cut(self, prefix: usize, suffix: usize) -> Self {
        debug_assert!(prefix + suffix <= self.body().len());
        let stem = Span {
            start: self.body.start + prefix as u16,
            end: self.body.end - suffix as u16,
        };
        Self { stem, ..self }
    }

    /// Takes the first bytes for the particle. The form must be cut afterwards.
    pub fn detach_start(&mut self, length: usize) {
        self.particle = Particle::Before;
        self.body.start = length as u16;
    }

    /// Takes the last bytes for a space and the particle. The form must be cut afterwards.
    pub fn detach_end(&mut self, length: usize) {
        self.particle = Particle::After;
        self.body.end -= length as u16;
    }
}
