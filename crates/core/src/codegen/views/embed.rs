//! The function by which a module of views loads its grammar.

use std::path::Path;

use crate::draft::Recipe;
use crate::{Limits, Loader, Source};

const CORE: &str = "::tailfold_core";

/// The loader that the [`function`] will give.
pub(super) fn loader(recipe: &Recipe, limits: Limits) -> Loader<'_> {
    let import = |wanted: &str| {
        recipe.imports.iter().find(|(name, _)| name == wanted).map(|it| it.1.clone())
    };
    let mut loader = Loader::new(recipe.grammar.clone()).limits(limits).imports(import);
    loader = recipe.companions.iter().cloned().fold(loader, Loader::with);
    loader = recipe.start.iter().fold(loader, |loader, rule| loader.start(rule));
    loader = recipe.notation.into_iter().fold(loader, Loader::notation);
    recipe.scan.into_iter().fold(loader, Loader::scan)
}

pub(super) fn function(recipe: &Recipe, limits: Limits) -> String {
    let mut calls: Vec<String> = vec![format!("{CORE}::Loader::new({})", source(&recipe.grammar))];
    calls.extend(recipe.companions.iter().map(|it| format!(".with({})", source(it))));
    calls.extend(recipe.start.iter().map(|rule| format!(".start({rule:?})")));
    calls.extend(recipe.notation.map(|it| format!(".notation({CORE}::Notation::{it:?})")));
    calls.extend(recipe.scan.map(|it| format!(".scan({CORE}::Scan::{it:?})")));
    let imports: indexmap::IndexMap<&String, &Source> =
        recipe.imports.iter().map(|(name, it)| (name, it)).collect();
    if !imports.is_empty() {
        let arms = imports
            .iter()
            .map(|(name, it)| format!("{name:?} => ::core::option::Option::Some({}),", source(it)));
        calls.push(format!(
            ".imports(|name| match name {{ {} _ => ::core::option::Option::None }})",
            arms.collect::<String>()
        ));
    }
    let changes: String = changes(limits);
    let mut before = String::new();
    if !changes.is_empty() {
        before = format!("let mut limits = {CORE}::Limits::default(); {changes}");
        calls.push(".limits(limits)".to_owned());
    }
    format!("fn loader() -> {CORE}::Loader<'static> {{ {before} {} }}", calls.concat())
}

/// Without its folder, which is of no use where the module runs.
fn source(source: &Source) -> String {
    let name = Path::new(source.name()).file_name().unwrap_or_default();
    let escaped = |line: &str| {
        let quoted = format!("{line:?}");
        quoted[1..quoted.len() - 1].to_owned()
    };
    let text: String = source.text().split('\n').map(escaped).collect::<Vec<String>>().join("\n");
    format!("{CORE}::Source::new({:?}, \"{text}\")", name.to_string_lossy())
}

/// Statements that set the limits which are not the default ones.
fn changes(limits: Limits) -> String {
    let values = |it: Limits| {
        let Limits {
            max_size,
            max_depth,
            max_work,
            max_grammar_size,
            max_grammar_depth,
            max_repeat,
            max_states,
            cache_size,
        } = it;
        [
            format!("max_size = {max_size}"),
            format!("max_depth = {max_depth}"),
            format!("max_work = ::core::option::Option::{max_work:?}"),
            format!("max_grammar_size = {max_grammar_size}"),
            format!("max_grammar_depth = {max_grammar_depth}"),
            format!("max_repeat = {max_repeat}"),
            format!("max_states = {max_states}"),
            format!("cache_size = {cache_size}"),
        ]
    };
    let changed = values(limits)
        .into_iter()
        .zip(values(Limits::default()))
        .filter(|(own, usual)| own != usual);
    changed.map(|(own, _)| format!("limits.{own};")).collect()
}
