//! The types and the macros.

use super::terms::Terms;
use ibl_compile::internal as compiler;
use ibl_format::macros::Macros;
use ibl_format::{Checked, DomainId, FeatureId, Flaw, TermId, require};
use ibl_syntax::ast::Value;
use ibl_unify::{Kind, Schema};

pub(super) fn types(schema: &Schema<'_>, terms: &mut Terms<'_>) -> Checked {
    schema.types.validate()?;
    terms.set(schema.root().allows, schema.root().domain)?;
    for domain in schema.types.domains() {
        sets(schema, terms, domain).map_err(|flaw| flaw.at(format_args!("domain {}", domain.0)))?;
    }
    Ok(())
}

/// The terms that the members and features of a domain refer to.
fn sets(schema: &Schema<'_>, terms: &mut Terms<'_>, domain: DomainId) -> Checked {
    for member in 0..schema.member_count(domain) {
        let descendants = schema.member_set(domain, member);
        match schema.kind(domain) {
            Kind::Record => terms.set(descendants, domain)?,
            _ => require!(descendants == TermId::ANY, "an atom has descendants"),
        }
    }
    for feature in schema.feature_rows(domain).map(FeatureId) {
        terms.set(schema.needs(feature), domain)?;
        let value = schema.value_type(feature);
        match schema.kind(value.domain) {
            Kind::String => require!(value.allows == TermId::ANY, "a string has members"),
            _ => terms.set(value.allows, value.domain)?,
        }
    }
    Ok(())
}

pub(super) fn macros(macros: &Macros<'_>) -> Checked {
    // Per macro: those that it uses.
    let mut uses = Vec::new();
    macros.validate(|number, text| {
        let value = ibl_syntax::parse_value(text, 0)
            .map_err(|error| Flaw(format!("macro {number}: {}", error.message)))?;
        let mut used = Vec::new();
        value.walk(&mut |value| {
            if let Value::Macro(name) = value {
                used.push(macros.find(&name.text).ok().flatten());
            }
        });
        require!(
            !used.contains(&None),
            "macro {number} uses one that is not there"
        );
        uses.push(used);
        Ok(())
    })?;
    let sorted = compiler::sort(uses.len(), |from, nth| *uses[from].get(nth)?);
    require!(
        sorted.cycles.is_empty(),
        "macro {} is defined by itself, in a cycle",
        sorted.cycles[0][0]
    );
    Ok(())
}
