//! An expression as a railroad diagram.

use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, MultiChoice, Node, NonTerminal, Optional,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

use super::{anchor, clipped};
use crate::grammar::{Expr, ExprKind, Model, Origin, Repeat, RuleId, Scan, quote};

type Track = Box<dyn Node>;

/// A sequence wider than this is wrapped, and a long choice is set in columns up to it.
const WIDEST: i64 = 700;
/// The most options in one column, where there is room for more columns.
const TALLEST: usize = 10;
/// The most characters in a box.
const LONGEST_LABEL: usize = 48;

/// The SVG of `body`, which stands for `rule`, and its width.
pub(super) fn svg(model: &Model, rule: RuleId, body: &Expr) -> (String, i64) {
    let is_spelt_out: bool = model.scan == Scan::Chars || model.is_token(rule);
    let track: Track = Painter { model, is_spelt_out }.track(body, WIDEST);
    let whole: Vec<Track> = vec![Box::new(SimpleStart), track, Box::new(SimpleEnd)];
    let diagram: Diagram<Sequence<Track>> = Diagram::new(Sequence::new(whole));
    (diagram.to_string(), width(&diagram))
}

struct Painter<'m> {
    model: &'m Model,
    /// Whether a regex is drawn as what it means, and not as one token.
    is_spelt_out: bool,
}

impl Painter<'_> {
    fn track(&self, expr: &Expr, room: i64) -> Track {
        // What the curves on both sides of a nested piece take.
        let inner: i64 = room - 48;
        match &expr.kind {
            ExprKind::Sequence(items) => self.sequence(items, room),
            ExprKind::Choice(options) => {
                columns(options.iter().map(|option| self.track(option, inner)).collect(), room)
            }
            ExprKind::Repeat(item, repeat) => repeated(self.track(item, inner), *repeat),
            ExprKind::Rule(rule) => self.rule(*rule),
            ExprKind::Literal(literal) => {
                let quoted: String = quote(&literal.text);
                let is_plain: bool = quoted.len() == literal.text.len() + 2
                    && !literal.text.contains(char::is_whitespace);
                terminal(if is_plain { &literal.text } else { &quoted })
            }
            ExprKind::Class(set) if set.as_single().is_some_and(|c| c.is_ascii_graphic()) => {
                terminal(&set.ranges()[0].0.to_string())
            }
            ExprKind::Regex(_, meaning) if self.is_spelt_out => self.track(meaning, room),
            ExprKind::Except(kept, removed) => {
                let note: Track = comment(&format!("but not {}", self.model.show(removed)));
                Box::new(LabeledBox::new(self.track(kept, inner), note))
            }
            ExprKind::Prose(text) => comment(text),
            ExprKind::Guard(_) => comment(&self.model.show(expr)),
            ExprKind::AnyToken => classed("set", terminal("any token")),
            ExprKind::Class(_) | ExprKind::Regex(..) | ExprKind::End => {
                classed("set", terminal(&self.model.show(expr)))
            }
        }
    }

    fn rule(&self, id: RuleId) -> Track {
        let name: &str = &self.model[id].name;
        let track: Track = match self.model.is_token(id) {
            true => classed("set", terminal(name)),
            false => Box::new(NonTerminal::new(clipped(name, LONGEST_LABEL))),
        };
        match self.model[id].origin {
            Origin::Undefined => classed("hole", track),
            _ => Box::new(Link::new(track, format!("#{}", anchor(self.model, id)))),
        }
    }

    fn sequence(&self, mut items: &[Expr], room: i64) -> Track {
        let mut rows: Vec<Vec<Track>> = Vec::new();
        let mut taken: i64 = 0;
        while let [item, rest @ ..] = items {
            let list: Option<Track> = rest.first().and_then(|next| self.list(item, next, room));
            items = if list.is_some() { &rest[1..] } else { rest };
            let track: Track = list.unwrap_or_else(|| self.track(item, room));
            let own: i64 = width(&track) + 10;
            match rows.last_mut().filter(|_| taken + own <= room.max(WIDEST / 2)) {
                Some(row) => row.push(track),
                None => {
                    rows.push(vec![track]);
                    taken = 0;
                }
            }
            taken += own;
        }
        let mut rows: Vec<Sequence<Track>> = rows.into_iter().map(Sequence::new).collect();
        match rows.len() {
            0 => Box::new(Empty),
            1 => Box::new(rows.remove(0)),
            _ => Box::new(Stack::new(rows)),
        }
    }

    /// `X (sep X)*` as one `X` with the separators on the way back. That way runs from right to
    /// left, so it only takes separators of one item.
    fn list(&self, item: &Expr, next: &Expr, room: i64) -> Option<Track> {
        let ExprKind::Repeat(turn, Repeat::STAR) = &next.kind else { return None };
        let text: String = self.model.show(item);
        let separator = |option: &Expr| match option.items() {
            [last] if self.model.show(last) == text => Some(Box::new(Empty) as Track),
            [separator, last] if self.model.show(last) == text => {
                let is_simple: bool = separator.options().iter().all(|o| o.walk().count() == 1);
                is_simple.then(|| self.track(separator, 0))
            }
            _ => None,
        };
        let back: Vec<Track> = turn.options().iter().map(separator).collect::<Option<_>>()?;
        Some(Box::new(railroad::Repeat::new(self.track(item, room - 48), columns(back, 0))))
    }
}

fn repeated(track: Track, Repeat { min, max, lazy }: Repeat) -> Track {
    let note: Track = match (min, max) {
        (_, Some(0)) => return Box::new(Empty),
        (0, Some(1)) => return Box::new(Optional::new(track)),
        (_, Some(1)) => return track,
        (0 | 1, None) if lazy => comment("as few as will do"),
        (0 | 1, None) => Box::new(Empty),
        (_, None) => comment(&format!("{min} or more times")),
        (_, Some(max)) if min == max => comment(&format!("{min} times")),
        (_, Some(max)) => comment(&format!("{} to {max} times", min.max(1))),
    };
    let turns: railroad::Repeat<Track, Track> = railroad::Repeat::new(track, note);
    if min == 0 { Box::new(Optional::new(turns)) } else { Box::new(turns) }
}

/// A choice. A long list of short options is set side by side.
fn columns(mut options: Vec<Track>, room: i64) -> Track {
    let column: i64 = options.iter().map(width).max().unwrap_or(0) + 60;
    let count: usize = options.len().div_ceil(TALLEST).min((room / column).max(1) as usize);
    if count <= 1 {
        return if options.len() == 1 { options.remove(0) } else { Box::new(Choice::new(options)) };
    }
    let height: usize = options.len().div_ceil(count);
    let mut options = options.into_iter();
    let columns = (0..count).map(|_| options.by_ref().take(height).collect::<Vec<Track>>());
    Box::new(MultiChoice::new(columns.collect()))
}

fn width(track: &impl Node) -> i64 {
    track.compute_geometry().width
}

fn terminal(text: &str) -> Track {
    Box::new(Terminal::new(clipped(text, LONGEST_LABEL)))
}

fn comment(text: &str) -> Track {
    Box::new(Comment::new(clipped(text, 2 * LONGEST_LABEL)))
}

/// Marks a track for the style sheet. The crate keeps `class` for itself.
fn classed(role: &str, track: Track) -> Track {
    let mut wrapper: Sequence<Track> = Sequence::new(vec![track]);
    wrapper.attr("data-role".to_owned()).or_insert(role.to_owned());
    Box::new(wrapper)
}
