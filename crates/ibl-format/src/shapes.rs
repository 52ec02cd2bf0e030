//! Shapes: what words have in common that differ only in their strings. And parts: pe-results with plans.

use crate::codec::{Ints, Texts, check, require, section};
use crate::pe::Pe;
use crate::plans::Plans;
use crate::{Checked, Damaged, PartId, PeId, PlanId, ProgramId, Result, Section, ShapeId, TermId};

section! {
    /// The shapes and the parts. The fields are those of [`Shape`] and [`Part`].
    Shapes, ShapesWriter {
        main: Ints,
        variants: Ints,
        defaults: Ints,
        name: Ints,
        order: Ints,
        program: Ints,
        part_pe: Ints,
        plan_start: Ints,
        plan_count: Ints,
        plan_stride: Ints,
        /// Templates for the starts of words' names, each with its end mark.
        templates: Texts,
        /// Orders of defaults.
        orders: Texts,
    }
}

/// What a word says itself, with slots for its strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Body {
    /// What holds in every element.
    pub main: TermId,
    /// The list term of its variants, at least one.
    pub variants: TermId,
    /// The list term of its atomic defaults.
    pub defaults: TermId,
}

/// A shape, to be written.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// What its words say themselves.
    pub body: Body,
    /// The number of its [name template](Shapes::name_template).
    pub name: u32,
    /// The number of its [order](Shapes::order).
    pub order: u32,
    /// The program that runs once for a word, before those of its plans.
    pub program: ProgramId,
}

/// A part, to be written. Element `n` takes its plan number `n / stride % plan_count`.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// Its pe-result.
    pub pe: PeId,
    /// Its first plan.
    pub first_plan: PlanId,
    /// How many plans it has.
    pub plan_count: u32,
    /// How many elements in a row take the same plan.
    pub stride: u32,
}

impl<'a> Shapes<'a> {
    /// How many shapes there are.
    pub fn count(&self) -> u32 {
        self.main.len()
    }

    /// How many parts there are.
    pub fn part_count(&self) -> u32 {
        self.part_pe.len()
    }

    /// What the words of a shape say themselves.
    #[inline]
    pub fn body(&self, shape: ShapeId) -> Result<Body> {
        Ok(Body {
            main: TermId(self.main.get(shape.0)?),
            variants: TermId(self.variants.get(shape.0)?),
            defaults: TermId(self.defaults.get(shape.0)?),
        })
    }

    /// The program that computes the start of a word's name from its strings.
    pub fn name_template(&self, shape: ShapeId) -> Result<&'a [u8]> {
        self.templates.bytes(self.name.get(shape.0)?)
    }

    /// For each default in turn, which of the word's parts it comes from. The rest follow part by part.
    pub fn order(&self, shape: ShapeId) -> Result<&'a [u8]> {
        self.orders.bytes(self.order.get(shape.0)?)
    }

    /// The program that runs once for a word, before those of its plans.
    #[inline(always)]
    pub fn program(&self, shape: ShapeId) -> Result<ProgramId> {
        self.program.get(shape.0).map(ProgramId)
    }

    /// The pe-result of a part.
    #[inline]
    pub fn pe(&self, part: PartId) -> Result<PeId> {
        self.part_pe.get(part.0).map(PeId)
    }

    /// The plan that a part has for an element of a word.
    #[inline(always)]
    pub fn plan(&self, part: PartId, element: u32) -> Result<PlanId> {
        let count = self.plan_count.get(part.0)?;
        let offset = match self.plan_stride.get(part.0)? {
            // Without a partition this is always so, and it spares two divisions.
            1 if element < count => Some(element),
            stride => element
                .checked_div(stride)
                .and_then(|rest| rest.checked_rem(count)),
        };
        let offset = offset.ok_or(Damaged(Section::Shapes))?;
        Ok(PlanId(self.plan_start.get(part.0)?.wrapping_add(offset)))
    }

    /// Reads all of the section, but not the terms that it refers to.
    pub fn validate(&self, pe: &Pe<'_>, plans: &Plans<'_>) -> Checked {
        check::rows(
            self.count(),
            &[
                self.variants,
                self.defaults,
                self.name,
                self.order,
                self.program,
            ],
        )?;
        check::rows(
            self.part_count(),
            &[self.plan_start, self.plan_count, self.plan_stride],
        )?;
        check::below(&self.name, self.templates.len(), "template")?;
        check::below(&self.order, self.orders.len(), "order")?;
        check::below(&self.part_pe, pe.count(), "pe-result")?;
        for shape in (0..self.count()).map(ShapeId) {
            self.name_template(shape)?;
            self.order(shape)?;
            let program = plans.program(self.program(shape)?);
            require!(
                program.is_ok(),
                "shape {}: its program lies outside section `plans`",
                shape.0
            );
        }
        for part in 0..self.part_count() {
            let count = self.plan_count.get(part)?;
            let there = self.plan_start.get(part)?.saturating_add(count) <= plans.count();
            require!(
                there && count > 0 && self.plan_stride.get(part)? > 0,
                "part {part}: it refers to plans that section `plans` lacks"
            );
        }
        Ok(())
    }
}

impl ShapesWriter {
    /// Adds the next shape.
    pub fn push_shape(&mut self, shape: Shape) {
        self.main.push(shape.body.main.0);
        self.variants.push(shape.body.variants.0);
        self.defaults.push(shape.body.defaults.0);
        self.name.push(shape.name);
        self.order.push(shape.order);
        self.program.push(shape.program.0);
    }

    /// Adds the next part.
    pub fn push_part(&mut self, part: Part) {
        self.part_pe.push(part.pe.0);
        self.plan_start.push(part.first_plan.0);
        self.plan_count.push(part.plan_count);
        self.plan_stride.push(part.stride);
    }

    /// Adds the next template for names.
    pub fn push_name_template(&mut self, template: &[u8]) {
        self.templates.push(template);
    }

    /// Adds the next order of defaults.
    pub fn push_order(&mut self, order: &[u8]) {
        self.orders.push(order);
    }
}
