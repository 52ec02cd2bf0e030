//! The types, the mappings and the macros.

use super::terms::Terms;
use super::{Checked, ascending, below, require, rows, starts, texts};
use ibl::{Lexicon, internal};
use ibl_compile::internal::{self as compiler};

use ibl_format::tables::Mappings;
use ibl_format::{DomainId, FeatureId, Ints, TermId, Texts};
use ibl_unify::{Kind, Schema};
use std::ops::Range;

pub(super) fn types(schema: &Schema<'_>, terms: &mut Terms<'_>) -> Checked {
    let types = &schema.types;
    let (domains, members, features) = (
        texts(&types.domain_name)?,
        texts(&types.member_name)?,
        texts(&types.feature_name)?,
    );
    rows(2, &[types.root])?;
    rows(domains, &[types.domain_kind])?;
    rows(members, &[types.member_set, types.member_order])?;
    rows(
        features,
        &[
            types.feature_needs,
            types.feature_domain,
            types.feature_allows,
            types.feature_order,
        ],
    )?;
    starts(&types.member_starts, domains, members)?;
    starts(&types.feature_starts, domains, features)?;
    below(&types.domain_kind, 4, "kind")?;
    below(&types.feature_domain, domains, "domain")?;
    require!(
        schema.kind(schema.root().domain) == Kind::Record,
        "the root type is not a record type"
    );
    terms.set(schema.root().allows, schema.root().domain)?;
    (0..domains).try_for_each(|row| {
        domain(schema, terms, DomainId(row)).map_err(|flaw| flaw.at(format_args!("domain {row}")))
    })
}

fn domain(schema: &Schema<'_>, terms: &mut Terms<'_>, domain: DomainId) -> Checked {
    let (kind, members, features) = (
        schema.kind(domain),
        schema.member_rows(domain),
        schema.feature_rows(domain),
    );
    let fits = match kind {
        Kind::String => members.is_empty() && features.is_empty(),
        Kind::Finite => !members.is_empty() && features.is_empty(),
        Kind::Record => !members.is_empty(),
        Kind::List => {
            members.len() == 2
                && features.len() == 2
                && schema.value_type(FeatureId(features.end - 1)).domain == domain
        }
    };
    require!(fits, "its members and features do not fit its kind");
    order(
        &schema.types.member_name,
        &schema.types.member_order,
        members.clone(),
    )?;
    order(
        &schema.types.feature_name,
        &schema.types.feature_order,
        features.clone(),
    )?;
    for set in (0..members.len() as u32).map(|member| schema.member_set(domain, member)) {
        match kind {
            Kind::Record => terms.set(set, domain)?,
            _ => require!(set == TermId::ANY, "an atom has descendants"),
        }
    }
    for feature in features.map(FeatureId) {
        terms.set(schema.needs(feature), domain)?;
        let value = schema.value_type(feature);
        match schema.kind(value.domain) {
            Kind::String => require!(value.allows == TermId::ANY, "a string has members"),
            _ => terms.set(value.allows, value.domain)?,
        }
    }
    Ok(())
}

/// Within `range`, a column lists the rows of that range by their names.
fn order(names: &Texts<'_>, order: &Ints<'_>, range: Range<u32>) -> Checked {
    for rank in range.clone() {
        require!(
            range.contains(&order.get(rank)?),
            "its order of names has a row of another domain"
        );
    }
    ascending(names, range.map(|rank| order.get(rank)))
}

pub(super) fn mappings(mappings: &Mappings<'_>) -> Checked {
    mappings.validate().map_err(|flaw| super::Flaw(flaw.0))
}

pub(super) fn macros(lexicon: &Lexicon) -> Checked {
    let macros = &internal::tables(lexicon).macros;
    // Per macro: those that it uses.
    let mut uses = Vec::new();
    macros
        .validate(|number, text| {
            let value = ibl_syntax::parse_value(text, 0);
            let value = value
                .map_err(|error| ibl_format::Flaw(format!("macro {number}: {}", error.message)))?;
            let mut used = Vec::new();
            value.walk(&mut |value| {
                if let ibl_syntax::ast::Value::Macro(name) = value {
                    used.push(macros.find(&name.text).ok().flatten());
                }
            });
            ibl_format::require!(
                !used.contains(&None),
                "macro {number} uses one that is not there"
            );
            uses.push(used);
            Ok(())
        })
        .map_err(|flaw| super::Flaw(flaw.0))?;
    let sorted = compiler::sort(uses.len(), |from, nth| *uses[from].get(nth)?);
    require!(
        sorted.cycles.is_empty(),
        "macro {} is defined by itself, in a cycle",
        sorted.cycles[0][0]
    );
    Ok(())
}
