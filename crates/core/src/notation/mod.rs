//! A reader for each notation. All yield the same model.
//!
//! A file is read in three steps. `page` finds the grammar in the document. `search` settles its
//! `dialect`, by letting the `lexer` and the `judge` try the plausible ones. The `parser` makes a
//! `Document` of it. Then `assemble` resolves the names in the documents and applies their directives.

mod antlr;
mod assemble;
mod dialect;
mod document;
mod foreign;
mod judge;
mod lexer;
mod outline;
mod page;
mod parser;
mod problem;
mod regex;
mod remarks;
mod repeats;
mod request;
mod search;
mod strays;
#[cfg(test)]
mod tests;
mod text;
mod tools;
mod yacc;

pub use dialect::{Dialect, DialectPart};
#[cfg(feature = "workbench")]
pub(crate) use parser::directive::names as directive_names;
pub(crate) use request::{Reading, Request};

use assemble::Assembly;
use dialect::Choices;
use document::Document;
use lexer::Subject;
use outline::{Names, Outline, Sketch};
use page::Page;
use problem::Problem;

use crate::grammar::Files;
use crate::limits::Exceeded;
use crate::{Diagnostic, Error, Notation, Source, Span};

pub(crate) fn read(request: &Request<'_>) -> Result<Reading, Error> {
    check_size(request)?;
    strays::check(request, read_files(request))
}

fn read_files(request: &Request<'_>) -> Result<Reading, Error> {
    let companions: Vec<Page<'_>> =
        request.companions.iter().map(|file| Page::of(file, &[])).collect();
    let outlines: Vec<Outline<'_>> =
        companions.iter().map(|page| Outline::of(page.text())).collect();
    let mut names = Names::default();
    outlines.iter().for_each(|outline| names.borrow(outline.sure_names().iter()));
    names.borrow(request.externals.iter().chain(&request.filtered).map(String::as_str));
    let used = outlines.iter().flat_map(Outline::rules).flat_map(Sketch::symbols_outside_regexes);
    let directives = companions
        .iter()
        .flat_map(|page| page.text().lines())
        .filter(|line| text::starts_directive(line));
    let wanted: Vec<&str> = used
        .chain(directives.flat_map(str::split_whitespace))
        .chain(request.start.as_deref())
        .collect();

    let page = Page::of(&request.grammar, &wanted);
    let mut choices = Choices::default();
    [&page].into_iter().chain(&companions).for_each(|page| choices.follow(page.text()));
    let mut assembly = match request.notation.or_else(|| tools::tool(page.text(), &page.extension))
    {
        Some(Notation::Antlr) => Assembly::of(with_tool(antlr::read, request, &page)?),
        Some(Notation::Yacc) => Assembly::of(with_tool(yacc::read, request, &page)?),
        _ => read_grammar(request, &page, choices, &names, &wanted)?,
    };
    assembly.remark(page.remarks);
    if !companions.is_empty() {
        names.borrow(assembly.names());
    }
    let mut with_core_rules = Names::default();
    if !companions.is_empty() && assembly.notation() == Notation::Abnf {
        with_core_rules.borrow(names.iter().chain(assemble::CORE_RULES));
    }
    for (page, outline) in companions.iter().zip(&outlines) {
        let base = page.add_to(assembly.files());
        let subject = Subject {
            text: page.text(),
            base,
            blocks: &page.blocks,
            outline,
            others: &names,
            limits: request.limits,
        };
        assembly.remark(page.remarks.iter().cloned());
        let document =
            search::companion(subject, assembly.notation(), &page.extension, &with_core_rules);
        add(&mut assembly, page, document);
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

/// A main grammar of the BNF family. `others` are the names that its companions define, and
/// `wanted` those that they or the user ask for.
fn read_grammar(
    request: &Request<'_>,
    page: &Page<'_>,
    mut choices: Choices,
    others: &Names,
    wanted: &[&str],
) -> Result<Assembly, Error> {
    let mut files = Files::default();
    let (text, base) = (page.text(), page.add_to(&mut files));
    request.notation.inspect(|&notation| choices.choose_notation(notation));
    let outline = &Outline::among(text, choices.sign, wanted, others);
    let subject =
        Subject { text, base, blocks: &page.blocks, outline, others, limits: request.limits };
    let notations = match choices.notation() {
        Some(notation) => vec![notation],
        None => match foreign::refusal(text, outline, &page.extension) {
            Some(refusal) => return Err(files.locate(refusal).into()),
            None => search::plausible_notations(subject, &page.extension),
        },
    };
    let document = search::best(subject, &choices, &notations, &page.extension);
    if document.definitions.is_empty() {
        return Err(files.locate(no_rules(document)).into());
    }
    let mut assembly = Assembly::empty(files, document.dialect);
    add(&mut assembly, page, document);
    Ok(assembly)
}

/// One error, which points at the line that comes nearest to a rule.
fn no_rules(document: Document<'_>) -> Diagnostic {
    let nearest = document.diagnostics.iter().find(|found| found.code() == "unread-rule");
    document.mistakes.first().cloned().unwrap_or_else(|| match nearest {
        Some(line) => Problem::NoRules.at(line.span()).label("this is not read as one"),
        None => Problem::NoRules.at(Span::default()),
    })
}

fn add(assembly: &mut Assembly, page: &Page<'_>, document: Document<'_>) {
    let original =
        |span: Span| page.original(Span::new(span.start - document.base, span.end - document.base));
    assembly.remark(remarks::prose(&document.prose, page.source.text(), original));
    assembly.add(document);
}

/// Runs the reader of a tool's notation, on the grammar alone if it stands in a document.
fn with_tool(
    read: fn(&Request<'_>) -> Result<Reading, Error>,
    request: &Request<'_>,
    page: &Page<'_>,
) -> Result<Reading, Error> {
    let Some(excerpt) = &page.excerpt else { return read(request) };
    let grammar: Source = excerpt.source.clone();
    let request = Request {
        grammar,
        companions: Vec::new(),
        start: None,
        externals: Vec::new(),
        filtered: Vec::new(),
        find: Box::new(&request.find),
        ..*request
    };
    let trace = |found: &Diagnostic| excerpt.trace(found.clone());
    let mut reading = read(&request)
        .map_err(|error| Error::new(error.diagnostics().iter().map(trace).collect()))?;
    reading.diagnostics = reading.diagnostics.iter().map(trace).collect();
    reading.model.files.trace_through(excerpt.clone());
    Ok(reading)
}
