//! The HTML around the diagrams. All of the user's text goes through [`escaped`].

use std::fmt::{self, Display, Formatter};

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{anchor, clipped, diagram, loops};
use crate::Draft;
use crate::cfg::{Symbol, TerminalId};
use crate::grammar::{Expr, Model, Origin, Role, Rule, RuleId};
use crate::sort::Sort;
use crate::workbench::sentences::Generator;
use crate::workbench::sets::{RuleSets, rule_sets};
use crate::workbench::study::{Study, filled, widened};
use crate::workbench::table::{Table, table};
use crate::workbench::text::Spacing;

/// The most entries in one list of terminals or rules.
const MOST_LISTED: usize = 80;
const LONGEST_EXAMPLE: usize = 400;

pub(super) struct Page<'d> {
    model: &'d Model,
    study: Study,
    sets: FxHashMap<RuleId, RuleSets>,
    /// By rule.
    users: Vec<Vec<RuleId>>,
}

impl<'d> Page<'d> {
    pub fn new(draft: &'d Draft) -> Self {
        let model: &Model = &draft.model;
        let mut users: Vec<Vec<RuleId>> = vec![Vec::new(); model.rules.len()];
        for user in model.ids() {
            used_by(model, user).into_iter().for_each(|used| users[used.index()].push(user));
        }
        let study: Study = Study::new(draft, widened(filled(model)));
        Self { model, sets: rule_sets(model, &study.cfg).into_iter().collect(), study, users }
    }

    /// The rules that have a section: those written, and any other that one of them links to.
    fn rules(&self) -> impl Iterator<Item = RuleId> {
        self.model.ids().filter(|&id| match self.model[id].origin {
            Origin::Written => true,
            Origin::Undefined => false,
            _ => !self.users[id.index()].is_empty(),
        })
    }

    fn contents(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (tokens, rules): (Vec<RuleId>, Vec<RuleId>) =
            self.rules().partition(|&id| self.model.is_token(id));
        writeln!(out, "<nav>")?;
        for (heading, ids) in [("Rules", rules), ("Tokens", tokens)] {
            if !ids.is_empty() {
                writeln!(out, "<h2>{heading} <span>{}</span></h2>", ids.len())?;
                ids.into_iter().try_for_each(|id| writeln!(out, "{}", self.link(id)))?;
            }
        }
        writeln!(out, "</nav>")
    }

    fn section(&self, out: &mut Formatter<'_>, id: RuleId) -> fmt::Result {
        let (model, rule): (&Model, &Rule) = (self.model, &self.model[id]);
        let as_loop: Option<Expr> = loops::as_loop(model, &self.study.cfg, id);
        write!(out, "<section id=\"{}\">\n<h2>{}", anchor(model, id), self.link(id))?;
        for tag in self.tags(id, as_loop.is_some()) {
            write!(out, " <span>{tag}</span>")?;
        }
        writeln!(out, "</h2>")?;
        if !rule.comments.is_empty() {
            writeln!(out, "<p class=\"comment\">{}</p>", escaped(rule.comments.join("\n").trim()))?;
        }
        if !rule.alternatives.is_empty() {
            let (svg, width) =
                diagram::svg(model, id, &as_loop.unwrap_or_else(|| loops::body(rule)));
            writeln!(out, "<figure><div style=\"--width:{width}px\">{svg}</div></figure>")?;
        }

        let code = |text: &String| format!("<code>{}</code>", escaped(&clipped(text, 60)));
        let links = |ids: &[RuleId]| listed(ids, |&id| self.link(id));
        let sets: Option<&RuleSets> = self.sets.get(&id).filter(|sets| !sets.is_token);
        let rows: [(&str, String); 6] = [
            ("Written", self.written(rule)),
            ("Example", self.example(id).map(|text| samp(&text)).unwrap_or_default()),
            ("First", sets.map(|sets| listed(&sets.first, code)).unwrap_or_default()),
            ("Follow", sets.map(|sets| listed(&sets.follow, code)).unwrap_or_default()),
            ("Uses", links(&used_by(model, id))),
            ("Used by", links(&self.users[id.index()])),
        ];
        writeln!(out, "<dl>")?;
        for (term, html) in rows.iter().filter(|(_, html)| !html.is_empty()) {
            writeln!(out, "<dt>{term}</dt><dd>{html}</dd>")?;
        }
        writeln!(out, "</dl>\n</section>")
    }

    /// Only for a grammar whose table fits a page.
    fn table(&self, out: &mut Formatter<'_>) -> fmt::Result {
        const MOST_ROWS: usize = 30;
        if self.sets.values().filter(|it| !it.is_token).count() > MOST_ROWS {
            return Ok(());
        }
        let Table { terminals, rows } = table(self.model, &self.study.cfg);
        if terminals.len() > MOST_ROWS {
            return Ok(());
        }
        writeln!(out, "<section class=\"ll1\">\n<h2>The LL(1) table</h2>\n<table>\n<tr><th></th>")?;
        terminals
            .iter()
            .try_for_each(|it| write!(out, "<th>{}</th>", escaped(&clipped(it, 20))))?;
        for row in &rows {
            write!(out, "</tr>\n<tr><th>{}</th>", escaped(&row.rule))?;
            for cell in &row.cells {
                let texts = Vec::from_iter(
                    cell.iter().map(|&it| escaped(&clipped(&row.alternatives[it], 24))),
                );
                let class: &str =
                    if cell.len() > 1 { " class=\"conflict\" title=\"a conflict\"" } else { "" };
                write!(out, "<td{class}>{}</td>", texts.join("<br>"))?;
            }
        }
        writeln!(out, "</tr>\n</table>\n</section>")
    }

    fn tags(&self, id: RuleId, is_loop: bool) -> impl Iterator<Item = &'static str> {
        let (rule, facts) = (&self.model[id], &self.study.cfg.facts);
        let is_token: bool = self.model.is_token(id);
        let tags: [(bool, &str); 8] = [
            (id == self.model.start, "start"),
            (is_token && rule.role == Role::Token, "token"),
            (is_token && rule.role == Role::Fragment, "fragment"),
            (rule.role == Role::Skip, "skipped"),
            (rule.origin == Origin::BuiltIn, "built in"),
            (facts.is_nullable(id), "may be empty"),
            (is_loop, "left-recursive, drawn as a loop"),
            (!is_loop && facts.group(id).is_some(), "left-recursive"),
        ];
        tags.into_iter().filter_map(|(holds, tag)| holds.then_some(tag))
    }

    fn written(&self, rule: &Rule) -> String {
        const MOST_LINES: usize = 8;
        let texts = rule.alternatives.iter().map(|one| escaped(&self.model.show(&one.body)));
        let between: &str = if rule.alternatives.len() > MOST_LINES { " | " } else { "\n| " };
        match texts.collect::<Vec<String>>() {
            texts if texts.is_empty() => String::new(),
            texts => format!("<pre>→ {}</pre>", texts.join(between)),
        }
    }

    /// A short text of the rule, the same each time. The longest of a few shows the most.
    fn example(&self, id: RuleId) -> Option<String> {
        const TRIES: u64 = 4;
        let Study { cfg, shortest, speller, .. } = &self.study;
        let symbols: [Symbol; 1] = [Symbol::Nonterminal(id.into())];
        if shortest.cost(&symbols).is_some_and(|cost| cost.length > LONGEST_EXAMPLE as u64) {
            return None;
        }
        let mut rng: Rng = Rng::with_seed(u64::from(id.0));
        let mut attempt = |attempt: u64| {
            if self.model.is_token(id) {
                return speller.lexeme(id, &mut rng);
            }
            let generator: Generator<'_> =
                Generator { cfg, shortest, used: &[], spare: 4 + attempt };
            let (leaves, _) = generator.grow(&symbols, &mut rng)?;
            let sentence: Vec<TerminalId> = speller.pick(cfg, &leaves, &mut rng)?;
            let rng: Option<&mut Rng> = (!cfg.terminals.has_tokens()).then_some(&mut rng);
            Some(speller.spell(&sentence, Spacing::Blank, rng).text)
        };
        (0..TRIES).filter_map(&mut attempt).filter(|text| !text.is_empty()).max_by_key(String::len)
    }

    fn link(&self, id: RuleId) -> String {
        let name: String = escaped(&self.model[id].name);
        match self.model[id].origin {
            Origin::Undefined => {
                format!("<code class=\"hole\" title=\"not defined\">{name}</code>")
            }
            Origin::Field => "a field".to_owned(),
            Origin::Directive => "<code>%skip</code>".to_owned(),
            _ => format!("<a href=\"#{}\">{name}</a>", anchor(self.model, id)),
        }
    }
}

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Model { notation, scan, start, files, .. } = self.model;
        let path: &str = files.iter().next().map_or("", |file| file.name());
        let title: String = escaped(path.rsplit(['/', '\\']).next().unwrap_or(path));
        writeln!(
            out,
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>",
            include_str!("page.css"),
        )?;
        self.contents(out)?;
        writeln!(
            out,
            "<main>\n<header>\n<h1>{title}</h1>\n\
             <p>Written in {notation} and read as {scan}. It starts at {}.</p>\n</header>",
            self.link(*start),
        )?;
        self.rules().try_for_each(|id| self.section(out, id))?;
        self.table(out)?;
        writeln!(out, "</main>\n</body>\n</html>")
    }
}

/// The other rules that a rule uses, each once.
fn used_by(model: &Model, user: RuleId) -> Vec<RuleId> {
    let mut used: Vec<RuleId> = model[user].uses().filter(|&used| used != user).collect();
    used.sort_with(Ord::cmp);
    used.dedup();
    used
}

fn listed<T>(items: &[T], html: impl Fn(&T) -> String) -> String {
    let more: Option<String> = (items.len() > MOST_LISTED)
        .then(|| format!("<i>and {} more</i>", items.len() - MOST_LISTED));
    items.iter().take(MOST_LISTED).map(html).chain(more).collect::<Vec<String>>().join(" ")
}

fn samp(example: &str) -> String {
    let shown = example.chars().take(LONGEST_EXAMPLE);
    let cut: Option<char> = example.chars().nth(LONGEST_EXAMPLE).map(|_| '…');
    format!("<samp>{}</samp>", escaped(&shown.chain(cut).collect::<String>()))
}

fn escaped(text: &str) -> String {
    let mut html: String = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => html.push_str("&amp;"),
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '"' => html.push_str("&quot;"),
            _ if c.is_control() && !"\n\t".contains(c) => html.extend(c.escape_default()),
            _ => html.push(c),
        }
    }
    html
}
