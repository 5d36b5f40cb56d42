//! The characters that a lexer rule's `~` leaves out.

use rustc_hash::FxHashMap;

use super::chars::char_set;
use super::syntax::{Branch, Definition, Element, ElementKind, Member};
use crate::grammar::CharSet;

/// Reads elements as sets of characters, through the rules that they use.
pub struct Sets<'a> {
    definitions: FxHashMap<&'a str, &'a Definition>,
    known: FxHashMap<&'a str, Option<CharSet>>,
    depth_left: usize,
}

impl<'a> Sets<'a> {
    pub fn new(definitions: &'a [Definition], max_depth: usize) -> Self {
        let definitions = definitions.iter().map(|rule| (rule.name.text.as_str(), rule)).collect();
        Self { definitions, known: FxHashMap::default(), depth_left: max_depth }
    }

    /// `None` unless the element always matches one character.
    pub fn of(&mut self, element: &'a Element, ignore_case: bool) -> Option<CharSet> {
        self.depth_left = self.depth_left.checked_sub(1)?;
        let set: Option<CharSet> = match &element.kind {
            ElementKind::Literal(points) => match points[..] {
                [only] => Some(char_set(&[Member::Range(only, only)], ignore_case)),
                _ => None,
            },
            ElementKind::Set(members) => Some(char_set(members, ignore_case)),
            ElementKind::Wildcard => Some(CharSet::any()),
            ElementKind::Not(inner) => self.of(inner, ignore_case).map(|set| set.negated()),
            ElementKind::Group(branches) => self.of_branches(branches, ignore_case),
            ElementKind::Name(name) => self.of_rule(name),
            _ => None,
        };
        self.depth_left += 1;
        set
    }

    fn of_branches(&mut self, branches: &'a [Branch], ignore_case: bool) -> Option<CharSet> {
        let mut ranges: Vec<(char, char)> = Vec::new();
        for branch in branches {
            let [only] = &branch.elements[..] else { return None };
            ranges.extend(self.of(only, ignore_case)?.ranges());
        }
        Some(CharSet::from_ranges(ranges))
    }

    fn of_rule(&mut self, name: &'a str) -> Option<CharSet> {
        if let Some(known) = self.known.get(name) {
            return known.clone();
        }
        let rule: &Definition = self.definitions.get(name)?;
        // A rule that meets itself on the way is no set.
        self.known.insert(name, None);
        let set: Option<CharSet> = self.of_branches(&rule.branches, rule.ignore_case == Some(true));
        self.known.insert(name, set.clone());
        set
    }
}
