//! Which blocks of a document belong to its grammar.
//!
//! A page sets its rules in one way: in blocks of one label, with one sign. The blocks in that style
//! belong if they read as grammar. Any other belongs if it defines a name that those need.

use rustc_hash::{FxHashMap, FxHashSet};

use super::block::{Block, Genre};
use crate::notation::outline::{Names, Sketch, sketches};
use crate::notation::text::{name, starts_directive};
use crate::notation::tools;

/// A way of setting rules: a genre, a label and a sign.
type Style<'a> = (Genre, &'a str, &'static str);

struct Candidate<'a> {
    block: &'a Block,
    rules: Vec<Rule<'a>>,
}

struct Rule<'a> {
    sketch: Sketch<'a>,
    name: String,
    style: Style<'a>,
    is_convincing: bool,
}

impl Rule<'_> {
    fn uses(&self) -> impl Iterator<Item = String> {
        self.sketch.symbols().map(key)
    }

    /// `A → a` and `a =/ b` add to a rule, and so clash with no other definition.
    fn is_whole(&self) -> bool {
        !self.sketch.head.is_arrow() && !self.sketch.head.rest.starts_with('/')
    }
}

fn key(spelling: &str) -> String {
    name::of(spelling).into_owned()
}

/// The blocks that belong, and the others.
pub fn partition(blocks: Vec<Block>, wanted: &[&str]) -> (Vec<Block>, Vec<Block>) {
    let blocks = join_parts(blocks);
    let mut belongs = belonging(&blocks, wanted).into_iter();
    let (mut kept, others): (Vec<Block>, _) =
        blocks.into_iter().partition(|_| belongs.next() == Some(true));
    let lexical = leading_tokens(&kept);
    kept.rotate_left(lexical);
    (kept, others)
}

/// How many blocks at the start only define tokens, and so do not hold the start rule. They have
/// a sign of their own, and need nothing of the rules after them, which use them.
fn leading_tokens(blocks: &[Block]) -> usize {
    let candidates = candidates(blocks);
    let Some((.., sign)) = main_style(&candidates) else { return 0 };
    let is_other = |it: &&Candidate<'_>| it.rules.iter().all(|rule| rule.style.2 != sign);
    let (leading, rest) = candidates.split_at(candidates.iter().take_while(is_other).count());
    let needs = |users: &[Candidate<'_>], used: &[Candidate<'_>]| {
        let names: FxHashSet<&str> =
            used.iter().flat_map(|it| &it.rules).map(|rule| rule.name.as_str()).collect();
        users.iter().flat_map(|it| &it.rules).flat_map(Rule::uses).any(|it| names.contains(&*it))
    };
    if needs(rest, leading) && !needs(leading, rest) { leading.len() } else { 0 }
}

/// A rule's name may be one paragraph and its alternatives the next, or each a row of a table.
fn join_parts(blocks: Vec<Block>) -> Vec<Block> {
    let mut joined: Vec<Block> = Vec::new();
    let mut awaits_body = false;
    for block in blocks.into_iter().filter(|block| !block.text.trim().is_empty()) {
        let rules = sketches(&block.text);
        let is_kin = |last: &&mut Block| (last.genre, &last.label) == (block.genre, &block.label);
        let goes_on = block.text.trim_start().starts_with("| ")
            || (awaits_body && block.genre == Genre::Prose);
        awaits_body = rules.last().is_some_and(|last| {
            last.head.is_hanging()
                && !last.head.is_phrase
                && last.head.rest.trim().len() < "(one of)".len() + 1
        });
        match joined.last_mut().filter(is_kin).filter(|_| goes_on) {
            Some(last) => {
                last.append(block);
            }
            None => joined.push(block),
        }
    }
    joined
}

fn belonging(blocks: &[Block], wanted: &[&str]) -> Vec<bool> {
    let is_for_tool =
        |block: &Block| block.genre >= Genre::Program && tools::tool(&block.text, "").is_some();
    let candidates = candidates(blocks);
    let style = main_style(&candidates);
    if let Some(first) = blocks.iter().find(|block| is_for_tool(block))
        && style.is_none_or(|(genre, label, sign)| {
            sign == ":" && (genre, label) == (first.genre, &first.label)
        })
    {
        return candidates
            .iter()
            .map(|it| {
                it.block.label == first.label
                    && it.block.genre == first.genre
                    && (first.genre == Genre::Grammar
                        || !it.rules.is_empty()
                        || is_for_tool(it.block))
            })
            .collect();
    }
    let Some(style) = style else { return vec![false; blocks.len()] };
    let untagged = candidates.iter().filter(|it| it.block.genre == Genre::Verbatim);
    let untagged = untagged.flat_map(|it| &it.rules).filter(|rule| rule.style.2 == style.2);
    // Where most untagged blocks are examples, one that reads as a rule does so by chance.
    let trusts_untagged =
        2 * untagged.clone().filter(|it| it.is_convincing).count() >= untagged.count();
    let is_example = |it: &Candidate<'_>| {
        style.0 == Genre::Grammar && it.block.genre == Genre::Verbatim && !trusts_untagged
    };
    let mut belongs: Vec<bool> =
        candidates.iter().map(|it| is_in_style(it, style) && !is_example(it)).collect();
    drop_strangers(&candidates, style, &mut belongs);
    add_needed(&candidates, style, wanted, &mut belongs);
    belongs
}

fn candidates(blocks: &[Block]) -> Vec<Candidate<'_>> {
    let mut names: FxHashMap<Style<'_>, Names> = FxHashMap::default();
    let mut candidates: Vec<Candidate<'_>> = Vec::new();
    for block in blocks {
        let mut rules = Vec::new();
        for sketch in sketches(&block.text) {
            // A grammar may tell its lexical rules from the others by more colons.
            let sign = if sketch.head.sign.ends_with("::") { ":" } else { sketch.head.sign };
            let style = (block.genre, block.label.as_str(), sign);
            names.entry(style).or_default().insert(sketch.head.name);
            rules.push(Rule { name: key(sketch.head.name), sketch, style, is_convincing: false });
        }
        candidates.push(Candidate { block, rules });
    }
    for rule in candidates.iter_mut().flat_map(|candidate| &mut candidate.rules) {
        rule.is_convincing = rule.sketch.is_convincing(&names[&rule.style]);
    }
    candidates
}

/// The style with the most convincing rules. What the page itself calls a grammar counts for more,
/// and so does a sign that nothing else has.
fn main_style<'a>(candidates: &[Candidate<'a>]) -> Option<Style<'a>> {
    let mut counts: FxHashMap<Style<'a>, (usize, usize)> = FxHashMap::default();
    let is_lone = candidates.iter().filter(|it| it.block.genre == Genre::Verbatim).count() == 1;
    let is_likely = |it: &&Candidate<'a>| {
        it.block.genre == Genre::Grammar
            || is_lone
            || it.rules.iter().any(|rule| rule.is_convincing)
    };
    for rule in candidates.iter().filter(is_likely).flat_map(|candidate| &candidate.rules) {
        let (convincing, all) = counts.entry(rule.style).or_default();
        (*convincing, *all) = (*convincing + usize::from(rule.is_convincing), *all + 1);
    }
    let score = |(style @ (genre, _, sign), (convincing, all)): (Style<'a>, (usize, usize))| {
        let is_credible = convincing > 0 && (2 * convincing >= all || convincing > 8);
        let weight = match genre {
            Genre::Grammar => 12 * (convincing + 1),
            Genre::Verbatim if is_credible || is_lone => 4 * convincing,
            _ => Some(convincing).filter(|_| is_credible)?,
        };
        Some((weight * if sign == "::=" { 2 } else { 1 }, all, style))
    };
    counts.into_iter().filter_map(score).max().map(|(.., style)| style)
}

fn is_in_style(
    Candidate { block, rules }: &Candidate<'_>,
    (genre, label, sign): Style<'_>,
) -> bool {
    let has_sign = |rule: &&Rule<'_>| rule.style.2 == sign || rule.style.2 == "::=";
    let has_directives = || block.text.lines().any(starts_directive);
    let convincing = rules.iter().filter(|rule| rule.is_convincing);
    match block.genre {
        Genre::Grammar => {
            block.label == label || rules.iter().any(|it| has_sign(&it)) || has_directives()
        }
        Genre::Verbatim if genre == Genre::Grammar => convincing.clone().any(|it| has_sign(&it)),
        _ if (block.genre, block.label.as_str()) != (genre, label) => false,
        _ if rules.is_empty() => genre == Genre::Verbatim && has_directives(),
        _ => {
            convincing.clone().any(|it| has_sign(&it))
                || convincing.filter(|it| it.sketch.body.contains(" | ")).count() > 1
        }
    }
}

/// A legend of the notation, or an example of a grammar, has nothing to do with the other blocks.
/// It goes if it is set differently, is announced as an example, or defines their names again.
fn drop_strangers(candidates: &[Candidate<'_>], style: Style<'_>, belongs: &mut [bool]) {
    let kept = || candidates.iter().enumerate().filter(|&(index, _)| belongs[index]);
    let mut definers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (index, rule) in
        kept().flat_map(|(index, it)| it.rules.iter().map(move |rule| (index, rule)))
    {
        let blocks = definers.entry(&rule.name).or_default();
        blocks.extend((blocks.last() != Some(&index)).then_some(index));
    }
    let mut is_linked = vec![false; candidates.len()];
    for (index, candidate) in kept() {
        for used in candidate.rules.iter().flat_map(Rule::uses) {
            match definers.get(used.as_str()).map(Vec::as_slice) {
                Some(blocks) if blocks.binary_search(&index).is_ok() => {}
                Some(&[only]) => (is_linked[index], is_linked[only]) = (true, true),
                Some(_) => is_linked[index] = true,
                None => {}
            }
        }
    }
    let rank = |&index: &usize| {
        (
            is_linked[index],
            candidates[index].rules.iter().filter(|it| it.is_convincing).count(),
            std::cmp::Reverse(index),
        )
    };
    let best: FxHashMap<&str, Option<usize>> = definers
        .iter()
        .map(|(&name, blocks)| (name, blocks.iter().copied().max_by_key(rank)))
        .collect();
    let has_links = is_linked.contains(&true);
    let is_stranger = |&(index, Candidate { block, rules }): &(usize, &Candidate<'_>)| {
        let is_outdone =
            |rule: &Rule<'_>| rule.is_whole() && best[rule.name.as_str()] != Some(index);
        let is_example = candidates[..index].last().is_some_and(|it| announces_example(it.block));
        let is_apart = has_links && (block.label != style.1 || is_example) && !rules.is_empty();
        !is_linked[index]
            && (is_apart || 2 * rules.iter().filter(|it| is_outdone(it)).count() > rules.len())
    };
    let strangers: Vec<usize> = kept().filter(is_stranger).map(|(index, _)| index).collect();
    strangers.into_iter().for_each(|index| belongs[index] = false);
}

fn announces_example(block: &Block) -> bool {
    let mut last_words =
        block.text.split(|c: char| !c.is_alphabetic()).rev().filter(|it| !it.is_empty()).take(6);
    last_words
        .any(|word| word.eq_ignore_ascii_case("example") || word.eq_ignore_ascii_case("examples"))
}

/// Adds the blocks that define what the others use.
fn add_needed(
    candidates: &[Candidate<'_>],
    style: Style<'_>,
    wanted: &[&str],
    belongs: &mut [bool],
) {
    let mut offers: FxHashMap<&str, usize> = FxHashMap::default();
    let mut defined: FxHashSet<&str> = FxHashSet::default();
    for (index, candidate) in candidates.iter().enumerate() {
        for rule in &candidate.rules {
            let (genre, label, sign) = rule.style;
            let is_alike = match sign == style.2 {
                _ if rule.sketch.is_field() => false,
                // Too much else has a colon.
                _ if sign == ":" && genre < Genre::Grammar => rule.style == style,
                true => rule.style == style || rule.is_convincing || genre >= Genre::Verbatim,
                false => {
                    (genre, label) == (style.0, style.1)
                        && (rule.is_convincing || (sign == "=" && rule.uses().count() == 0))
                }
            };
            if belongs[index] {
                defined.insert(&rule.name);
            } else if is_alike || rule.style.0 == Genre::Grammar {
                offers.entry(&rule.name).or_insert(index);
            }
        }
    }
    let uses = |index: usize| candidates[index].rules.iter().flat_map(Rule::uses);
    let mut needed: Vec<String> =
        (0..candidates.len()).filter(|&index| belongs[index]).flat_map(uses).collect();
    needed.extend(wanted.iter().copied().map(key));
    // A lone block is the grammar, however little there is to it.
    if !belongs.contains(&true) {
        needed.extend(
            candidates
                .iter()
                .flat_map(|it| &it.rules)
                .filter(|rule| rule.style == style)
                .map(|rule| rule.name.clone()),
        );
    }
    while let Some(name) = needed.pop() {
        if let Some(&index) = offers.get(name.as_str()).filter(|_| !defined.contains(name.as_str()))
        {
            belongs[index] = true;
            defined.extend(candidates[index].rules.iter().map(|rule| rule.name.as_str()));
            needed.extend(uses(index));
        }
    }
}
