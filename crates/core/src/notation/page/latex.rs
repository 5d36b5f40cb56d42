//! LaTeX: listings, and rules that are typeset in a table, in mathematics or by a package.

use std::ops::Range;

use super::block::Block;
use super::tex::{Lines, group, typeset};
use crate::notation::outline::sketches;
use crate::notation::text::{glimpse, name};

const LISTINGS: [&str; 5] = ["verbatim", "lstlisting", "minted", "alltt", "code"];
const TABLES: [&str; 6] = ["tabular", "longtable", "tabbing", "array", "align", "eqnarray"];
const GRAMMARS: [&str; 2] = ["grammar", "bnf"];

pub fn blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let (mut at, mut done) = (0, 0);
    let mut caption: Option<Range<usize>> = None;
    while let Some(found) = text[at..].find("\\begin{") {
        let is_comment = text[at..at + found]
            .rsplit('\n')
            .next()
            .is_some_and(|it| it.trim_start().starts_with('%'));
        let start = at + found;
        at = start + "\\begin".len();
        let mut next_group =
            |brackets| group(text, at, brackets).inspect(|found| at = found.end + 1);
        let Some(environment) = next_group(('{', '}')).filter(|_| !is_comment) else { continue };
        let (options, argument) = (next_group(('[', ']')), next_group(('{', '}')));
        let name = text[environment.clone()].to_lowercase();
        let is_among = |names: &[&str]| names.iter().any(|it| name.contains(it));
        if ![&LISTINGS[..], &TABLES, &GRAMMARS].into_iter().any(is_among) {
            caption = argument
                .filter(|argument| matches!(name::word(&text[argument.clone()]), Ok(("", _))));
            continue;
        }
        let end = text[at..]
            .find(&format!("\\end{{{}}}", &text[environment]))
            .map_or(text.len(), |found| at + found);
        let language = options.and_then(|options| {
            text[options].split(',').find_map(|it| it.trim().strip_prefix("language="))
        });
        let language =
            language.or(argument.filter(|_| name == "minted").map(|argument| &text[argument]));
        let mut block =
            Block::code(language.unwrap_or(if is_among(&GRAMMARS) { &name } else { "" }));
        // A listing with no rule in it is the body of the one that its surroundings name.
        let is_body = |caption: &Range<usize>| {
            text[caption.end + 1..start].trim().is_empty() && sketches(&text[at..end]).is_empty()
        };
        if let Some(caption) = caption.take().filter(is_body) {
            block = Block::code("grammar").with(text, caption);
            block.add(" ::= (");
            listing(&mut block, text, at..end);
            block.add(")");
        } else if is_among(&LISTINGS) {
            listing(&mut block, text, at..end);
        } else {
            typeset(
                &mut block,
                text,
                at..end,
                if name.contains("grammar") { Lines::Kept } else { Lines::Filled },
            );
        }
        blocks.extend(paragraphs(text, done..start).chain([block]));
        (at, done) = (end, end);
    }
    blocks.extend(paragraphs(text, done..text.len()));
    blocks
}

fn paragraphs(text: &str, range: Range<usize>) -> impl Iterator<Item = Block> {
    text[range.clone()].split_inclusive("\n\n").scan(range.start, |at, paragraph| {
        let mut block = Block::default();
        typeset(&mut block, text, *at..*at + paragraph.len(), Lines::Filled);
        *at += paragraph.len();
        Some(block)
    })
}

/// A listing stands as it is, but for commands between dollar signs.
fn listing(block: &mut Block, text: &str, Range { start: mut at, end }: Range<usize>) {
    while let Some(found) = text[at..end].find("$\\") {
        let inner = at + found + 1;
        let length = glimpse(&text[inner..end], 100)
            .find('$')
            .filter(|_| text[inner + 1..].starts_with(char::is_alphabetic));
        block.copy(text, at..inner - usize::from(length.is_some()));
        typeset(block, text, inner..inner + length.unwrap_or(0), Lines::Filled);
        at = inner + length.map_or(0, |length| length + 1);
    }
    block.copy(text, at..end);
}

/// A formula in another markup.
pub fn formula(text: &str, range: Range<usize>) -> Block {
    let mut block = Block::code("");
    typeset(&mut block, text, range, Lines::Filled);
    block
}
