//! LaTeX: listings, and rules that are typeset in a table, in mathematics or by a package.

use std::ops::Range;

use super::block::{Block, Face};
use crate::notation::outline::sketches;
use crate::notation::text::{glimpse, name};

const LISTINGS: [&str; 5] = ["verbatim", "lstlisting", "minted", "alltt", "code"];
const TABLES: [&str; 8] =
    ["tabular", "longtable", "tabbing", "array", "align", "eqnarray", "grammar", "bnf"];

/// The commands that stand for a character.
const SYMBOLS: [(&[&str], &str); 19] = [
    (&["ldots", "dots", "cdots", "textellipsis"], "…"),
    (&["mid", "vert", "textbar", "alt", "bnfor"], "|"),
    (&["to", "rightarrow", "longrightarrow", "textrightarrow"], "→"),
    (&["Coloneqq", "Coloneq", "bnfdef"], "::="),
    (&["epsilon", "varepsilon", "bnfes"], "ε"),
    (&["lambda"], "λ"),
    (&["langle"], "⟨"),
    (&["rangle"], "⟩"),
    (&["textless"], "<"),
    (&["textgreater"], ">"),
    (&["textdollar"], "$"),
    (&["textbackslash", "backslash"], "\\"),
    (&["textasciitilde", "sim"], "~"),
    (&["textasciicircum"], "^"),
    (&["textquotesingle"], "'"),
    (&["textquotedbl"], "\""),
    (&["ast"], "*"),
    (&["quad", "qquad", "hline"], " "),
    (&["newline"], "\n"),
];

pub fn blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let (mut at, mut done) = (0, 0);
    let mut caption: Option<Range<usize>> = None;
    while let Some(found) = text[at..].find("\\begin{") {
        let (start, is_comment) = (
            at + found,
            text[at..at + found]
                .rsplit('\n')
                .next()
                .is_some_and(|it| it.trim_start().starts_with('%')),
        );
        at = start + "\\begin".len();
        let Some(environment) = group(text, at, ('{', '}')).filter(|_| !is_comment) else {
            continue;
        };
        at = environment.end + 1;
        let (name, options) =
            (text[environment.clone()].to_lowercase(), group(text, at, ('[', ']')));
        at = options.as_ref().map_or(at, |options| options.end + 1);
        let argument = group(text, at, ('{', '}'));
        at = argument.as_ref().map_or(at, |argument| argument.end + 1);
        let is_among = |names: &[&str]| names.iter().any(|it| name.contains(it));
        if !is_among(&LISTINGS) && !is_among(&TABLES) {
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
            Block::code(language.unwrap_or(if is_among(&TABLES[6..]) { &name } else { "" }));
        // A listing with no rule in it is the body of the one that its surroundings name.
        if let Some(caption) = caption.take().filter(|caption| {
            text[caption.end + 1..start].trim().is_empty() && sketches(&text[at..end]).is_empty()
        }) {
            block = Block::code("grammar").with(text, caption);
            block.add(" ::= (");
            listing(&mut block, text, at..end);
            block.add(")");
        } else if is_among(&LISTINGS) {
            listing(&mut block, text, at..end);
        } else {
            typeset(&mut block, text, at..end, name.contains("grammar"));
        }
        blocks.extend([Block::default().with(text, done..start), block]);
        (at, done) = (end, end);
    }
    blocks.push(Block::default().with(text, done..text.len()));
    blocks
}

/// The content of the brackets at `at`.
fn group(text: &str, at: usize, (open, close): (char, char)) -> Option<Range<usize>> {
    let mut depth: usize = 0;
    let near = glimpse(&text[at..], 400);
    near.starts_with(open).then_some(())?;
    let length = near.find(|c| {
        depth = depth + usize::from(c == open) - usize::from(c == close);
        depth == 0
    })?;
    Some(at + 1..at + length)
}

/// A listing stands as it is, but for commands between dollar signs.
fn listing(block: &mut Block, text: &str, Range { start: mut at, end }: Range<usize>) {
    while let Some(found) = text[at..end].find("$\\") {
        let inner = at + found + 1;
        let length = glimpse(&text[inner..end], 100)
            .find('$')
            .filter(|_| text[inner + 1..].starts_with(char::is_alphabetic));
        block.copy(text, at..inner - usize::from(length.is_some()));
        typeset(block, text, inner..inner + length.unwrap_or(0), false);
        at = inner + length.map_or(0, |length| length + 1);
    }
    block.copy(text, at..end);
}

/// What TeX would print. `keeps_lines` is for environments in which a line end is one.
fn typeset(
    block: &mut Block,
    text: &str,
    Range { start: mut at, end }: Range<usize>,
    keeps_lines: bool,
) {
    // For each open brace, the face that it set and where that began.
    let mut open: Vec<(Option<Face>, usize, &str)> = Vec::new();
    let mut pending: (Option<Face>, &str) = (None, "");
    while let Some(c) = text[at..end].chars().next() {
        let rest = &text[at + c.len_utf8()..end];
        let mut length = c.len_utf8();
        match c {
            '\\' => {
                let word =
                    &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())];
                let mark = rest.chars().next().filter(|_| word.is_empty());
                length += mark.map_or(word.len(), char::len_utf8);
                let symbol = SYMBOLS.iter().find(|(names, _)| names.contains(&word)).map(|it| it.1);
                match (mark, word) {
                    (Some('\\'), _) => block.put("\n", at..at + length),
                    (Some(',' | ';' | ':' | '!' | ' ' | '>' | '=' | '\n'), _) => {
                        block.put(" ", at..at + length)
                    }
                    (Some(_), _) => block.copy(text, at + 1..at + length),
                    (_, "texttt" | "mathtt" | "lit" | "code" | "bnfts" | "terminal") => {
                        pending = (Some(Face::Code), "")
                    }
                    (_, "textbf" | "mathbf") => pending = (Some(Face::Bold), ""),
                    (_, "synt" | "bnfpn" | "nonterm") => {
                        block.put("<", at..at + length);
                        pending = (None, ">");
                    }
                    (_, "label" | "index" | "hspace" | "vspace" | "begin" | "end") => {
                        length = group(text, at + length, ('{', '}'))
                            .map_or(length, |it| (it.end + 1).min(end) - at);
                    }
                    (_, "verb") => {
                        let mark =
                            rest[word.len()..].chars().next().filter(char::is_ascii).unwrap_or('|');
                        let content = rest
                            .get(word.len() + 1..)
                            .and_then(|it| glimpse(it, 200).split_once(mark));
                        if let Some((content, _)) = content {
                            let start = block.text.len();
                            block.copy(text, at + length + 1..at + length + 1 + content.len());
                            block.mark(Face::Code, start);
                            length += content.len() + 2;
                        }
                    }
                    _ => block.put(symbol.unwrap_or(""), at..at + length),
                }
            }
            '{' => {
                let (face, closing) = std::mem::take(&mut pending);
                open.push((face, block.text.len(), closing));
            }
            '}' => {
                let (face, start, closing) = open.pop().unwrap_or_default();
                face.into_iter().for_each(|face| block.mark(face, start));
                block.put(closing, at..at + 1);
            }
            '%' => length += rest.find('\n').unwrap_or(rest.len()),
            '$' | '^' => {}
            '\n' if keeps_lines => block.copy(text, at..at + 1),
            '&' => block.put(" ", at..at + 1),
            '~' | ' ' | '\t' | '\n' if !keeps_lines => {
                block.put(
                    if block.text.is_empty() || block.text.ends_with([' ', '\n']) {
                        ""
                    } else {
                        " "
                    },
                    at..at + 1,
                );
            }
            _ => block.copy(text, at..at + length),
        }
        at += length;
    }
}
