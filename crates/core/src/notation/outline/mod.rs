//! A first look at a text: which lines start rules, and what the rules are called.

mod names;
mod sketch;

pub(super) use names::{Defined, Names, Square};
use rustc_hash::{FxHashMap, FxHashSet};
pub(super) use sketch::{Sketch, sketches};

use super::dialect::{Dialect, Setting};
use super::text::head::{self, Head};
use super::text::quote::is_quote;
use super::text::{self, at_line_end, first_line, name, starts_apart};
use crate::sort::Sort;

/// On a tie, the earlier sign is the grammar's usual one.
const LIKELIEST_SIGNS: [&str; 5] = ["::=", "->", "→", "=", ":="];

pub struct Outline<'a> {
    /// The sign that most rules are defined with.
    pub sign: &'static str,
    /// Another sign that many rules have.
    second_sign: Option<&'static str>,
    sketches: Vec<Sketch<'a>>,
    /// The lines that only start like rules, by the length of the text after their signs.
    headings: FxHashSet<usize>,
    /// How many terminals stand in each kind of quote.
    pub quotes: FxHashMap<char, usize>,
    /// Whether it is a course's grammar that quotes only the bar, which cannot stand bare.
    pub quotes_by_need: bool,
    pub has_angled_names: bool,
    pub has_parameters: bool,
    /// Whether rules start as fields do, with a colon that touches both sides.
    has_tight_colons: bool,
    /// Whether `::` defines its tokens, and `:` the other rules.
    pub has_lexical_signs: bool,
    /// Whether most rules have a number before them.
    pub has_numbers: bool,
    /// Whether the lines under a name and its sign have lost their indentation, as in a PDF.
    pub is_flush: bool,
}

impl<'a> Outline<'a> {
    pub fn of(text: &'a str) -> Self {
        Self::among(text, None, &[], &Names::default())
    }

    /// `wanted` are names that the user asks for, and `others` those that other files define.
    pub fn among(
        text: &'a str,
        sign: Option<&'static str>,
        wanted: &[&str],
        others: &Names,
    ) -> Self {
        let sketches = sketches(text);
        let hangs_from = |sign: &str| {
            sketches.iter().any(|it| {
                it.head.sign == sign && it.head.is_hanging() && !it.body.trim().is_empty()
            })
        };
        let signs = usual_signs(&sketches);
        let mut outline = Self {
            has_lexical_signs: hangs_from(":") && hangs_from("::"),
            sign: sign.unwrap_or(signs.0),
            second_sign: signs.1.filter(|_| sign.is_none()),
            has_tight_colons: sketches.iter().any(|it| it.head.is_like_field()),
            sketches,
            headings: FxHashSet::default(),
            quotes: FxHashMap::default(),
            quotes_by_need: false,
            has_angled_names: false,
            has_parameters: false,
            has_numbers: false,
            is_flush: false,
        };
        outline.headings = outline.find_headings(wanted, others);
        let mut quotes = FxHashMap::default();
        let quoting = outline.rules().filter(|rule| rule.body.contains(is_quote));
        let mut quotes_only_bars: bool = true;
        for symbol in quoting.flat_map(Sketch::symbols) {
            if let Some(quote) = symbol.chars().next().filter(|&c| is_quote(c)) {
                *quotes.entry(quote).or_default() += 1;
                quotes_only_bars &= symbol.trim_matches(is_quote) == "|";
            }
        }
        outline.quotes_by_need =
            quotes_only_bars && !quotes.is_empty() && outline.are_most(Head::is_arrow);
        outline.quotes = quotes;
        outline.has_angled_names = outline.count(|head| name::is_angled(head.name)) > 0;
        outline.has_parameters = outline.count(|head| !head.parameters.is_empty()) > 0;
        outline.has_numbers =
            outline.are_most(|head| head.number.contains(|c: char| c.is_ascii_digit()));
        let is_flush = |head: &Head<'_>| {
            let below = head.rest.get(first_line(head.rest).len() + 1..).unwrap_or("");
            head.is_hanging() && !starts_apart(below)
        };
        outline.is_flush = 2 * outline.count(is_flush) > outline.count(Head::is_hanging);
        outline
    }

    /// The rules that are rules in any dialect.
    pub fn rules(&self) -> impl Iterator<Item = &Sketch<'a>> {
        self.sketches.iter().filter(|Sketch { head, .. }| match head.is_phrase {
            _ if self.headings.contains(&head.rest.len()) => false,
            true => head.sign == "=" && self.sign == "=",
            false => self.is_usual(head) || head.is_unmistakable(),
        })
    }

    pub fn are_most(&self, test: impl Fn(&Head<'a>) -> bool) -> bool {
        2 * self.count(test) > self.rules().count()
    }

    fn count(&self, test: impl Fn(&Head<'a>) -> bool) -> usize {
        self.rules().filter(|rule| test(&rule.head)).count()
    }

    /// The names that its rules define in any dialect.
    pub fn sure_names(&self) -> Names {
        let mut names = Names::default();
        self.rules().for_each(|rule| names.insert(rule.head.name));
        names
    }

    /// The names that its rules define, and the `others` of the grammar's other files.
    pub fn names(&self, dialect: &Dialect, others: &Names) -> Names {
        let mut names = Names::default();
        let rules =
            self.rules().filter(|rule| !self.is_alternative(dialect, &rule.head, rule.is_deeper));
        rules.for_each(|rule| names.insert(rule.head.name));
        names.borrow(others.iter());
        for rule in self.sketches.iter().filter(|rule| !self.is_usual(&rule.head)) {
            if self.starts_rule(dialect, &names, &rule.head, rule.is_deeper) {
                names.insert(rule.head.name);
            }
        }
        names
    }

    /// Whether a line that starts like a rule is one. `is_deeper` says that it is indented under
    /// a rule that has not ended.
    pub fn starts_rule(
        &self,
        dialect: &Dialect,
        names: &Names,
        head: &Head<'_>,
        is_deeper: bool,
    ) -> bool {
        if (is_deeper && head.is_wrapped && head.is_arrow())
            || (head.is_like_field() && !self.has_tight_colons)
            || self.is_alternative(dialect, head, is_deeper)
            || self.headings.contains(&head.rest.len())
            || (self.sign != "=" && dialect.is_bare() && is_tuple(head))
        {
            false
        } else if head.is_phrase {
            head.sign == "=" && dialect.has(Setting::Phrases)
        } else if self.is_usual(head) || head.is_unmistakable() {
            true
        } else if at_line_end(head.rest) && head.sign == "=" {
            !dialect.is_bare()
        } else if dialect.is_bare() && is_deeper {
            false
        } else {
            let tally = names.tally(text::glimpse(head.rest, 200));
            let is_regex = || {
                text::regex(text::after_blanks(head.rest)).is_ok_and(|(rest, _)| at_line_end(rest))
            };
            match head.sign {
                "=" | ":=" | "≔" => !names.is_prose(head.rest) || is_regex(),
                ":" => !dialect.has(Setting::Abnf) && tally.symbols > 0 && tally.words == 0,
                _ => false,
            }
        }
    }

    fn is_usual(&self, head: &Head<'_>) -> bool {
        let are_colons = |sign: &str| sign.bytes().all(|c| c == b':');
        head.sign == self.sign
            || Some(head.sign) == self.second_sign
            || (are_colons(head.sign) && are_colons(self.sign) && self.has_lexical_signs)
    }

    /// Whether a line that starts like a rule is a listed alternative, such as `label : statement`.
    fn is_alternative(&self, dialect: &Dialect, head: &Head<'_>, is_deeper: bool) -> bool {
        if dialect.has(Setting::Bullets) {
            return is_deeper || head::bullet(head.number).is_ok();
        }
        dialect.has(Setting::Lines)
            && (is_deeper
                || (self.is_flush && head.sign != "=" && (head.is_wrapped || !head.is_hanging())))
    }

    /// Titles, notes and `Key: value` lines, which have nothing to do with any rule; and lines
    /// that name a rule and go on with another sign than its definition has.
    fn find_headings(&self, wanted: &[&str], others: &Names) -> FxHashSet<usize> {
        if self.sign != ":" && self.sketches.iter().all(|rule| rule.head.sign == self.sign) {
            return FxHashSet::default();
        }
        let mut names = self.sure_names();
        names.borrow(others.iter());
        let is_doubtful = |rule: &&Sketch<'a>| match rule.head.sign {
            ":" => !name::is_angled(rule.head.name) && is_heading(rule, &names),
            sign => sign != self.sign,
        };
        let doubtful: Vec<&Sketch<'a>> = self.rules().filter(is_doubtful).collect();
        if doubtful.is_empty() || doubtful.len() == self.rules().count() {
            return FxHashSet::default();
        }
        let symbols = self.rules().flat_map(Sketch::symbols).map(name::inside);
        let used: FxHashSet<&str> = symbols.chain(wanted.iter().copied()).collect();
        let usual = self.rules().filter(|rule| rule.head.sign == self.sign);
        let usual: FxHashMap<&str, &str> =
            usual.map(|rule| (name::inside(rule.head.name), rule.head.name)).collect();
        let is_heading = |rule: &&Sketch<'a>| match rule.head.sign {
            ":" => !used.contains(rule.head.name),
            _ => usual
                .get(name::inside(rule.head.name))
                .is_some_and(|&spelling| spelling != rule.head.name),
        };
        doubtful.into_iter().filter(is_heading).map(|rule| rule.head.rest.len()).collect()
    }
}

fn is_heading(rule: &Sketch<'_>, names: &Names) -> bool {
    let line = text::glimpse(rule.body.trim_start(), 200);
    let tally = names.tally(line);
    let is_title = rule.head.name.starts_with(char::is_uppercase)
        && rule.head.has_glued_colon()
        && !rule.head.is_hanging()
        && !rule.body.trim_end().ends_with(';');
    (line.is_empty() && !rule.head.name.contains('-'))
        || names.is_sentence(line)
        || (tally.symbols + tally.marks == 0 && is_title && !rule.body.contains('|'))
}

/// The sign of most rules, and another if several convincing rules have it.
fn usual_signs(rules: &[Sketch<'_>]) -> (&'static str, Option<&'static str>) {
    const SURE: usize = 16;
    if let Some(first) = rules.first()
        && rules.iter().all(|rule| rule.head.sign == first.head.sign)
    {
        return (first.head.sign, None);
    }
    let mut names = Names::default();
    rules.iter().for_each(|rule| names.insert(rule.head.name));
    let mut votes: Vec<(&str, usize)> = LIKELIEST_SIGNS.map(|sign| (sign, 0)).to_vec();
    for rule in rules {
        let is_sure =
            rule.head.is_unmistakable() || (!rule.is_deeper && rule.is_convincing(&names));
        let weight =
            if is_sure && !rule.head.is_phrase && !is_tuple(&rule.head) { SURE } else { 1 };
        match votes.iter_mut().find(|(sign, _)| *sign == rule.head.sign) {
            Some((_, count)) => *count += weight,
            None => votes.push((rule.head.sign, weight)),
        }
    }
    votes.sort_on(|&(_, count)| std::cmp::Reverse(count));
    let is_many = |sign: &&str| {
        rules.iter().filter(|it| it.head.sign == *sign && it.is_convincing(&names)).count()
            > 2.max(rules.len() / 5)
    };
    (votes[0].0, Some(votes[1].0).filter(is_many))
}

/// Whether the line is the formal head of a course's grammar: `(N, T, P, S)`, or a set such as `{a, b}`.
fn is_tuple(head: &Head<'_>) -> bool {
    let line: &str = first_line(head.rest).trim().trim_end_matches([',', '.', ':']);
    let commas: usize = line.matches(',').count();
    let is_within = |open: char, close: char| line.starts_with(open) && line.ends_with(close);
    head.sign == "="
        && !line.contains('|')
        && ((is_within('(', ')') && commas >= 3) || (is_within('{', '}') && commas > 0))
}
