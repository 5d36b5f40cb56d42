//! The tags, entities and text of HTML and XML, with their places.
//!
//! A page of rules often has names in angle brackets that its author forgot to escape. So a tag is
//! only one if the page closes it somewhere, or if HTML lets it stay open.

use std::ops::Range;

use pulldown_cmark::{Event, Parser};
use rustc_hash::FxHashSet;

const MAY_STAY_OPEN: [&str; 17] = [
    "br", "p", "li", "dd", "dt", "tr", "td", "th", "hr", "img", "meta", "link", "wbr", "tbody",
    "html", "body", "col",
];
/// Elements whose content no reader sees.
const HIDDEN: [&str; 6] = ["script", "style", "title", "del", "iref", "emu-note"];
/// How far the end of a tag is looked for.
const LONGEST_TAG: usize = 4096;

pub enum Item<'a> {
    Text,
    /// An entity, with what it stands for.
    Entity(String),
    /// A name in lower case, and its attributes.
    Start(String, &'a str),
    End(String),
}

pub fn items(document: &str, within: Range<usize>) -> Vec<(Item<'_>, Range<usize>)> {
    let text = &document[..within.end];
    let closers = text[within.start..].split("</").skip(1);
    let closed: FxHashSet<String> = closers.map(|rest| tag_name(rest).to_lowercase()).collect();
    let (mut items, mut at) = (Vec::new(), within.start);
    while at < text.len() {
        let rest = &text[at..];
        let up_to = |end: &str| rest.find(end).map_or(rest.len(), |found| found + end.len());
        let (item, length) = if rest.starts_with("<!--") {
            (None, up_to("-->"))
        } else if rest.starts_with("<![CDATA[") {
            let length = up_to("]]>");
            items.push((
                Item::Text,
                at + "<![CDATA[".len()
                    ..at + rest[..length].trim_end_matches("]]>").len().max("<![CDATA[".len()),
            ));
            (None, length)
        } else if rest.starts_with("<?")
            || rest.strip_prefix("<!").is_some_and(|it| it.starts_with(char::is_alphabetic))
        {
            (None, up_to(">"))
        } else if let Some((item, length)) = tag(rest, &closed) {
            match item {
                Item::Start(name, attributes)
                    if HIDDEN.contains(&name.as_str()) && !attributes.ends_with('/') =>
                {
                    let ends = rest.match_indices("</").map(|(at, _)| at);
                    let end = ends
                        .into_iter()
                        .find(|&end| tag_name(&rest[end + 2..]).eq_ignore_ascii_case(&name));
                    (None, end.unwrap_or(rest.len()))
                }
                item => (Some(item), length),
            }
        } else if let Some((character, length)) = entity(rest) {
            (Some(Item::Entity(character)), length)
        } else {
            let first = rest.chars().next().map_or(1, char::len_utf8);
            (
                Some(Item::Text),
                rest[first..].find(['<', '&']).map_or(rest.len(), |found| first + found),
            )
        };
        items.extend(item.map(|item| (item, at..at + length)));
        at += length;
    }
    items
}

pub fn tag_name(text: &str) -> &str {
    &text[..text
        .find(|c: char| !c.is_ascii_alphanumeric() && !"-:".contains(c))
        .unwrap_or(text.len())]
}

fn tag<'a>(text: &'a str, closed: &FxHashSet<String>) -> Option<(Item<'a>, usize)> {
    let inner = text.strip_prefix('<')?;
    let (is_end, inner) = inner.strip_prefix('/').map_or((false, inner), |inner| (true, inner));
    let name = tag_name(inner).to_lowercase();
    let rest = &inner[name.len()..];
    if !name.starts_with(char::is_alphabetic)
        || !rest.starts_with(|c: char| c.is_whitespace() || c == '>' || c == '/')
    {
        return None;
    }
    let (mut quote, mut last) = (None, b' ');
    let length = rest.bytes().take(LONGEST_TAG).position(|c| {
        match quote {
            Some(open) if c == open => quote = None,
            None if last == b'=' && matches!(c, b'"' | b'\'') => quote = Some(c),
            _ => {}
        }
        last = c;
        quote.is_none() && matches!(c, b'>' | b'<')
    })?;
    let attributes = &rest[..length];
    let is_tag = closed.contains(&name)
        || MAY_STAY_OPEN.contains(&name.as_str())
        || attributes.ends_with('/')
        || attributes.contains("=\"");
    let item = if is_end { Item::End(name) } else { Item::Start(name, attributes) };
    (is_tag && rest[length..].starts_with('>'))
        .then_some((item, text.len() - rest.len() + length + 1))
}

/// Markdown has all of HTML's entities, so its parser decodes the rarer ones.
fn entity(text: &str) -> Option<(String, usize)> {
    let length = 2 + text.strip_prefix('&')?.bytes().take(32).position(|c| c == b';')?;
    let decoded = match &text[..length] {
        "&lt;" => "<".to_owned(),
        "&gt;" => ">".to_owned(),
        "&nbsp;" | "&#160;" => " ".to_owned(),
        spelling => match Parser::new(spelling).nth(1)? {
            Event::Text(decoded) if decoded.chars().count() == 1 => decoded.into_string(),
            _ => return None,
        },
    };
    Some((decoded, length))
}

/// The value of an attribute, or nothing.
pub fn attribute<'a>(attributes: &'a str, name: &str) -> &'a str {
    let is_it = |&(at, _): &(usize, &str)| {
        let word = attributes[..at].rsplit(char::is_whitespace).next();
        word.is_some_and(|word| word.eq_ignore_ascii_case(name))
    };
    let Some((at, _)) = attributes.match_indices('=').find(is_it) else { return "" };
    let value = &attributes[at + 1..];
    let mut parts = match value.chars().next() {
        Some(quote @ ('"' | '\'')) => value[1..].split(quote),
        _ => value.split(' '),
    };
    parts.next().unwrap_or("")
}
