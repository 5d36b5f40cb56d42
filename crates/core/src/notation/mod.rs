//! A reader for each notation. All yield the same model.
//!
//! A file goes through `text::paste`, which blanks out its wrappings; `detect`, which tells its
//! notation and habits; and the reader of that notation, which makes a `Document`. Then
//! `assemble` resolves the names in the documents and applies their directives.

mod abnf;
mod antlr;
mod assemble;
mod bnf;
mod detect;
mod document;
mod ebnf;
mod file;
mod problem;
mod regex;
mod request;
mod syntax;
#[cfg(test)]
mod tests;
mod text;
mod yacc;

pub(crate) use request::{Reading, Request};

use assemble::Assembly;
use detect::{Names, Outline, Style};
use problem::Problem;
use text::paste::Pasted;

use crate::grammar::Files;
use crate::limits::Exceeded;
use crate::{Error, Notation, Source, Span};

pub(crate) fn read(request: &Request<'_>) -> Result<Reading, Error> {
    check_size(request)?;
    let grammar: Pasted<'_> = Pasted::new(request.grammar.text());
    let companions: Vec<Pasted<'_>> =
        request.companions.iter().map(|file| Pasted::new(file.text())).collect();
    let outlines: Vec<Outline<'_>> =
        companions.iter().map(|file| Outline::of(&file.text)).collect();
    let mut names: Names = Names::default();
    names.borrow(outlines.iter().flat_map(|outline| outline.names.iter()));
    names.borrow(request.externals.iter().map(String::as_str));

    let has_brackets: bool = outlines.iter().any(|outline| outline.has_brackets);
    let mut assembly: Assembly = read_grammar(request, &grammar, &names, has_brackets)?;
    if !companions.is_empty() {
        names.borrow(assembly.names());
    }
    for ((source, pasted), outline) in request.companions.iter().zip(&companions).zip(&outlines) {
        let base: usize = assembly.files().add(source.clone());
        let style: Style<'_> = Style::of_companion(outline, &names, assembly.notation());
        assembly.remark(file::wrappings(pasted, source.text(), base));
        match file::read(&pasted.text, base, &style, request.limits) {
            Ok(document) => assembly.add(document),
            Err(mistakes) => return Err(assembly.abandon(mistakes)),
        }
    }
    assembly.finish(request)
}

fn check_size(request: &Request<'_>) -> Result<(), Error> {
    let limit: usize = request.limits.max_grammar_size;
    let mut size: usize = 0;
    for source in [&request.grammar].into_iter().chain(&request.companions) {
        size += source.text().len();
        if size > limit {
            return Err(Exceeded::GrammarSize(limit).at(Span::default()).in_file(source, 0).into());
        }
    }
    Ok(())
}

/// The main grammar. `others` are the names that its companions define, and `has_brackets` says
/// that one of them has `%brackets`.
fn read_grammar(
    request: &Request<'_>,
    pasted: &Pasted<'_>,
    others: &Names,
    has_brackets: bool,
) -> Result<Assembly, Error> {
    let source: &Source = &request.grammar;
    let extension: String =
        source.name().rsplit_once('.').map_or(String::new(), |(_, end)| end.to_lowercase());
    let chosen: Option<Notation> =
        request.notation.or_else(|| detect::tool(&pasted.text, &extension));
    let mut assembly: Assembly = match chosen {
        Some(Notation::Antlr) => Assembly::of(with_tool(antlr::read, request, pasted)?),
        Some(Notation::Yacc) => Assembly::of(with_tool(yacc::read, request, pasted)?),
        _ => {
            let mut outline: Outline<'_> = Outline::of(&pasted.text);
            outline.has_brackets |= has_brackets;
            let style: Style<'_> = Style::of(&outline, others, chosen, &extension);
            let mut files: Files = Files::default();
            let base: usize = files.add(source.clone());
            let mut assembly: Assembly = Assembly::empty(files, style.notation);
            match file::read(&pasted.text, base, &style, request.limits) {
                Ok(document) if document.definitions.is_empty() => {
                    assembly.remark(document.diagnostics);
                    return Err(assembly.abandon(vec![Problem::NoRules.at(Span::default())]));
                }
                Ok(document) => assembly.add(document),
                Err(mistakes) => return Err(assembly.abandon(mistakes)),
            }
            assembly
        }
    };
    assembly.remark(file::wrappings(pasted, source.text(), 0));
    Ok(assembly)
}

/// Runs the reader of a tool's notation, on the text without its wrappings if it has any.
fn with_tool(
    read: fn(&Request<'_>) -> Result<Reading, Error>,
    request: &Request<'_>,
    pasted: &Pasted<'_>,
) -> Result<Reading, Error> {
    if !pasted.is_wrapped {
        return read(request);
    }
    read(&Request {
        grammar: Source::new(request.grammar.name(), &pasted.text),
        companions: Vec::new(),
        start: None,
        externals: Vec::new(),
        find: Box::new(&request.find),
        ..*request
    })
}
