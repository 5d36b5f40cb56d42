//! Names that are defined more than once, where that is no mistake.

use rustc_hash::FxHashMap;

use super::dialect::Setting;
use super::document::{Definition, Document, Sign};
use super::lexer::Context;
use super::problem::Problem;
use super::text::{ellipsis, name};
use crate::Span;
use crate::sort::Sort;

pub(super) fn settle(context: &Context<'_>, document: &mut Document<'_>) {
    let definitions = &mut document.definitions;
    let mut by_name: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (index, definition) in
        definitions.iter().enumerate().filter(|(_, it)| it.sign == Sign::Defines)
    {
        by_name
            .entry(name::of(context.text_at(definition.name)).into_owned())
            .or_default()
            .push(index);
    }
    let mut repeated: Vec<Vec<usize>> = by_name.into_values().filter(|it| it.len() > 1).collect();
    repeated.sort_with(Ord::cmp);
    if context.dialect.sign.ends_with(":=")
        && !context.has(Setting::Terminated)
        && !context.has(Setting::Abnf)
    {
        mark_productions(context, definitions, &repeated);
    }
    let mut is_kept = vec![true; definitions.len()];
    let mut sizes = vec![0_usize; context.subject.blocks.len() + 1];
    let block = |definition: &Definition| context.block_at(definition.name.start);
    definitions.iter().for_each(|definition| sizes[block(definition)] += 1);
    repeated.retain(|indices| definitions[indices[0]].sign == Sign::Defines);
    for indices in &repeated {
        // A specification restates its rules, and its collected grammar is the one that counts.
        let body = |index: usize| {
            context.text_at(Span::new(definitions[index].name.end, definitions[index].end))
        };
        let rank = |&&index: &&usize| {
            let is_whole = !definitions[index]
                .exprs()
                .any(|expr| ellipsis(context.text_at(expr.span)).is_ok_and(|it| it.0.is_empty()));
            (
                definitions[index].mistake.is_none(),
                is_whole,
                sizes[block(&definitions[index])],
                std::cmp::Reverse(index),
            )
        };
        let Some(&best) = indices.iter().max_by_key(rank) else { continue };
        for &other in
            indices.iter().filter(|&&other| block(&definitions[other]) != block(&definitions[best]))
        {
            is_kept[other] = false;
            if !letters(body(other)).eq(letters(body(best))) {
                let report = Problem::Restated(context.text_at(definitions[other].name).to_owned())
                    .at(definitions[other].name);
                document.diagnostics.push(
                    report.label("passed over").also(definitions[best].name, "this one is read"),
                );
            }
        }
        // The first rule stays the start rule.
        if !is_kept[indices[0]] {
            definitions.swap(indices[0], best);
            is_kept.swap(indices[0], best);
        }
    }
    let mut is_kept = is_kept.into_iter();
    definitions.retain(|_| is_kept.next() == Some(true));
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|c| !c.is_whitespace())
}

/// Courses repeat a name in place of a bar. One repeat alone may be a slip, unless it is recursive
/// and so needs the other.
fn mark_productions(
    context: &Context<'_>,
    definitions: &mut [Definition],
    repeated: &[Vec<usize>],
) {
    let is_plain = |indices: &&Vec<usize>| {
        indices.iter().all(|&index| definitions[index].alternatives.len() == 1)
    };
    let plain: Vec<&Vec<usize>> = repeated.iter().filter(is_plain).collect();
    let is_beside = |pair: &&[usize]| {
        pair[0] + 1 == pair[1]
            && context.block_at(definitions[pair[0]].name.start)
                == context.block_at(definitions[pair[1]].name.start)
    };
    let pairs = plain.iter().flat_map(|indices| indices.windows(2)).filter(is_beside);
    let is_recursive = |&index: &usize| {
        let Definition { name, alternatives, .. } = &definitions[index];
        alternatives[0]
            .body
            .items()
            .iter()
            .any(|item| context.text_at(item.span) == context.text_at(*name))
    };
    if pairs.clone().count() > 1 || pairs.flatten().any(is_recursive) {
        plain.into_iter().flatten().for_each(|&index| definitions[index].sign = Sign::Produces);
    }
}
